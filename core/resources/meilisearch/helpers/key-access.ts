import { lockRow } from '@/core/base/database/row-locks';
import type { Prisma } from '@/core/base/database/types';
import { notFound } from '@/core/base/errors';
import { sha256 } from '@/core/base/tokens';
import { permits } from '@/core/checking/meilisearch/permissions';
import type { CheckedKey } from '@/core/checking/verification/key-record';
import { type AccessRule, operators } from '@/core/operations/access-rules';
import type { Context, WriteContext } from '@/core/operations/operation';
import { withStatus } from '@/core/resources/keys/helpers/key-status';
import { keyRelations, type KeyRow } from '@/core/resources/keys/helpers/key-view';
import { uid } from './key-schemas';

/** `key` is null for an operator. */
export interface KeyManager {
  key: CheckedKey | null;
}

export function keyManagers(action: `keys.${string}`): AccessRule<KeyManager> {
  return {
    refusal: `This needs an operator, or a Meilisearch key with the action "${action}".`,
    grant(caller) {
      if (operators.grant(caller)) return { key: null };
      const key = caller.actor.type === 'key' && !caller.asOwner ? caller.actor.key : null;
      return key?.permissions && permits(key.permissions, { actions: [action], indexes: [] })
        ? { key }
        : null;
    },
  };
}

/** The keys that `/keys` knows of: the derived ones, until they are revoked. */
export function derivedKeys(now: Date): Prisma.ApiKeyWhereInput {
  return {
    uid: { not: null },
    releasedAt: null,
    OR: [withStatus('active', now), withStatus('expired', now)],
  };
}

export async function findDerivedKey({ db, now }: Context<KeyManager>, keyOrUid: string): Promise<KeyRow> {
  const asUid = uid.safeParse(keyOrUid);
  const key = await db.apiKey.findFirst({
    where: { ...derivedKeys(now), ...(asUid.success ? { uid: asUid.data } : { hash: sha256(keyOrUid) }) },
    include: keyRelations,
  });
  if (!key) throw notFound('API key');
  return key;
}

export async function lockDerivedKey(context: WriteContext<KeyManager>, keyOrUid: string): Promise<KeyRow> {
  await lockRow(context.db, 'apiKey', (await findDerivedKey(context, keyOrUid)).id);
  return findDerivedKey(context, keyOrUid);
}
