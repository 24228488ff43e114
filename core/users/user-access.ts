import { type AdminGrant, isOperator, withinReach } from '../access/rules';
import { lockRow } from '../database/row-locks';
import type { Prisma, User } from '../database/types';
import { fieldError, forbidden, type KeywardError, notFound } from '../errors';
import type { WriteContext } from '../operations/operation';

export function visibleUsers(grant: AdminGrant): Prisma.UserWhereInput {
  return { ...withinReach(grant), status: { not: 'deleted' } };
}

/** Loads a user whom the caller may act on, and holds them until the transaction ends. */
export async function lockManagedUser(
  { db, grant }: WriteContext<AdminGrant>,
  id: string,
  field?: string,
): Promise<User> {
  await lockRow(db, 'user', id);
  const user = await db.user.findFirst({ where: { ...visibleUsers(grant), id } });
  if (!user) throw notFound('User', field);
  if (user.role === 'operator' && !isOperator(grant))
    throw forbidden('Only an operator can act on an operator.');
  return user;
}

export function emailTaken(): KeywardError {
  return fieldError('CONFLICT', 'email', 'There is already an account with this email address.');
}
