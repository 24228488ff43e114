import { type AdminGrant, isOperator, withinReach } from '../access/rules';
import { lockRow } from '../database/row-locks';
import type { Prisma } from '../database/types';
import { forbidden, notFound } from '../errors';
import type { Context, WriteContext } from '../operations/operation';
import { keyRelations, type KeyRow } from './key-view';

/** Part of every query for keys, so that a key beyond the caller's reach cannot be loaded. */
export function visibleKeys(grant: AdminGrant): Prisma.ApiKeyWhereInput {
  return withinReach(grant);
}

export async function findVisibleKey(
  { db, grant }: Context<AdminGrant>,
  where: Prisma.ApiKeyWhereInput,
): Promise<KeyRow> {
  const key = await db.apiKey.findFirst({
    where: { AND: [visibleKeys(grant), where] },
    include: keyRelations,
  });
  if (!key) throw notFound('API key');
  return key;
}

/** Loads a key that the caller may change, and holds it until the transaction ends. */
export async function lockManagedKey(context: WriteContext<AdminGrant>, id: string): Promise<KeyRow> {
  await lockRow(context.db, 'apiKey', id);
  const key = await findVisibleKey(context, { id });
  if (key.user?.role === 'operator' && !isOperator(context.grant)) {
    throw forbidden('Only an operator can change an operator’s keys.');
  }
  return key;
}
