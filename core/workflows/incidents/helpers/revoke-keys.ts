import { batchesOf } from '@/core/base/database/batches';
import { hasSqlState } from '@/core/base/database/failures';
import type { Prisma, Transaction } from '@/core/base/database/types';
import { uuidArray } from '@/core/base/database/uuid-array';
import { type Stale, staleHashes, staleKey } from '@/core/checking/changes/stale';
import type { WriteContext } from '@/core/operations/operation';
import { inBatches } from '@/core/resources/keys/helpers/key-batches';
import { withStatus } from '@/core/resources/keys/helpers/key-status';
import { revokeBatch } from '@/core/resources/keys/helpers/revoke-batch';

/** Up to this many keys are invalidated one by one, and more than that by the starts of their hashes. */
const MAX_NAMED = 1000;
/** Above this many keys, the nodes empty their caches. */
const MAX_LISTED = 250_000;
const SHA256 = /^[0-9a-f]{64}$/;
const ATTEMPTS = 3;
const DEADLOCK = '40P01';

/** The keys that match `where`, and if `ids` are given, only those among them. */
export interface KeySet {
  where: Prisma.ApiKeyWhereInput;
  ids?: string[] | undefined;
}

export interface Revoked {
  ids: string[];
  /** The keys that these had replaced, whose grace periods have now ended. */
  predecessorIds: string[];
  /** For leaked keys, the keys that they had created. */
  descendantIds?: string[];
  /** Never empty: a repeated revocation waits for the nodes too, since the first may still be waiting. */
  stale: Stale[];
}

/** Revokes any number of active keys, each with its own audit event. The caller must notify their owners. */
export async function revokeKeys(
  context: WriteContext<unknown>,
  keys: KeySet,
  reason: string,
): Promise<Revoked> {
  const { db } = context;
  // JIT-compiling a statement for one batch takes longer than running it.
  await db.$executeRaw`SET LOCAL jit = off`;
  await db.$executeRaw`SAVEPOINT revocation`;
  for (let attempt = 1; ; attempt++) {
    try {
      return await revokeInBatches(context, keys, reason);
    } catch (error) {
      // Each batch takes its locks in the usual order, but consecutive batches together may not, so a
      // deadlock is possible.
      if (attempt === ATTEMPTS || !hasSqlState(error, DEADLOCK)) throw error;
      await db.$executeRaw`ROLLBACK TO SAVEPOINT revocation`;
    }
  }
}

async function revokeInBatches(
  context: WriteContext<unknown>,
  keys: KeySet,
  reason: string,
): Promise<Revoked> {
  const { db, now } = context;
  const ids: string[] = [];
  const predecessorIds: string[] = [];
  const hashes: string[] = [];
  for await (const batch of batchesIn(db, {
    ...keys,
    where: { AND: [keys.where, withStatus('active', now)] },
  })) {
    await lockWithOwners(db, uuidArray(batch));
    const revoked = await revokeBatch(context, batch, reason);
    ids.push(...revoked.ids);
    predecessorIds.push(...revoked.predecessorIds);
    if (hashes.length <= MAX_LISTED) hashes.push(...revoked.hashes);
  }
  return { ids, predecessorIds, stale: staleOf(hashes) };
}

function staleOf(hashes: string[]): Stale[] {
  if (hashes.length <= MAX_NAMED)
    return (hashes.length > 0 ? hashes : ['none']).map((hash) => staleKey({ hash }));
  // An unused legacy key has only a placeholder, and may have been cached under its real hash since it was read.
  const placeholders = hashes.filter((hash) => !SHA256.test(hash));
  if (hashes.length > MAX_LISTED || placeholders.length > MAX_NAMED) return ['everything'];
  return [
    staleHashes(hashes.filter((hash) => SHA256.test(hash))),
    ...placeholders.map((hash) => staleKey({ hash })),
  ];
}

async function* batchesIn(db: Transaction, { where, ids }: KeySet): AsyncGenerator<string[]> {
  if (ids) {
    for (const batch of batchesOf(ids.toSorted())) {
      const keys = await db.apiKey.findMany({
        where: { id: { in: batch }, AND: where },
        select: { id: true },
      });
      yield keys.map(({ id }) => id);
    }
    return;
  }
  yield* inBatches(db, where);
  // Scan again, because a key that was created while the first pass waited for a lock may have an id that the
  // pass had already gone past.
  yield* inBatches(db, where);
}

/**
 * A key creates a child key under its owner's lock, so locking the owners ensures that no child is missed.
 * Keys are locked newest first, because a rotation locks a key and then its predecessor.
 */
async function lockWithOwners(db: Transaction, list: string): Promise<void> {
  await db.$executeRaw`
    WITH keys AS MATERIALIZED (SELECT tenant_id, user_id, group_id FROM api_keys WHERE id = ANY (${list}::uuid[]))
    SELECT count(*) FROM (
      SELECT FROM (SELECT FROM tenants WHERE id IN (SELECT tenant_id FROM keys) ORDER BY id FOR SHARE) t
      UNION ALL
      SELECT FROM (SELECT FROM users WHERE id IN (SELECT user_id FROM keys) ORDER BY id FOR NO KEY UPDATE) u
      UNION ALL
      SELECT FROM (SELECT FROM groups WHERE id IN (SELECT group_id FROM keys) ORDER BY id FOR NO KEY UPDATE) g
      UNION ALL
      SELECT FROM (SELECT FROM api_keys WHERE id = ANY (${list}::uuid[]) ORDER BY id DESC FOR NO KEY UPDATE) k
    ) locked`;
}
