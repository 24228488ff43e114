import { describeActor } from '../access/actor';
import { type Stale, staleKey } from '../changes/stale';
import type { Prisma, Transaction } from '../database/types';
import { withStatus } from '../keys/key-status';
import type { WriteContext } from '../operations/operation';
import { batchesOf, inBatches } from './key-batches';

/** Past this many keys, the nodes empty their caches instead of being told of each. */
const MOST_NAMED_STALE = 1000;
const ATTEMPTS = 3;

/** The keys that match `where`, and if `ids` are given, only those among them. */
export interface KeySet {
  where: Prisma.ApiKeyWhereInput;
  ids?: string[] | undefined;
}

export interface Revoked {
  ids: string[];
  /** Never empty: a repeated revocation waits for the nodes too, since the first may still be waiting. */
  stale: Stale[];
}

/** Revokes any number of active keys, each with its own audit event. The caller tells their owners. */
export async function revokeKeys(
  context: WriteContext<unknown>,
  keys: KeySet,
  reason: string,
): Promise<Revoked> {
  const { db } = context;
  await db.$executeRaw`SAVEPOINT revocation`;
  for (let attempt = 1; ; attempt++) {
    try {
      return await revokeInBatches(context, keys, reason);
    } catch (error) {
      // Each batch locks in the usual order, but one batch after another may not.
      if (attempt === ATTEMPTS || !/40P01|deadlock/.test(String(error))) throw error;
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
  const filters = [keys.where, withStatus('active', now)];
  const ids: string[] = [];
  const hashes: { hash: string }[] = [];
  for await (const batch of batchesIn(db, { ...keys, where: { AND: filters } })) {
    await lockWithOwners(db, batch);
    const revoked = await db.apiKey.updateManyAndReturn({
      where: { id: { in: batch }, AND: filters },
      data: { revokedAt: now, revokedReason: reason, updatedAt: now },
      select: { id: true, hash: true },
    });
    const revokedIds = revoked.map(({ id }) => id);
    const predecessors = await endGraces(context, revokedIds);
    await auditEach(context, revokedIds, reason);
    ids.push(...revokedIds);
    if (hashes.length <= MOST_NAMED_STALE) hashes.push(...revoked, ...predecessors);
  }
  if (hashes.length > MOST_NAMED_STALE) return { ids, stale: ['everything'] };
  return { ids, stale: (hashes.length > 0 ? hashes : [{ hash: 'none' }]).map(staleKey) };
}

async function* batchesIn(db: Transaction, { where, ids }: KeySet): AsyncGenerator<string[]> {
  if (ids) return yield* batchesOf(ids.toSorted());
  yield* inBatches(db, where);
  // A key that was made while the first pass waited for a lock may have an id that the pass had left behind.
  yield* inBatches(db, where);
}

/**
 * A key that makes another does so under its owner's lock, so none leaves a child behind. Keys are locked newest
 * first, as a rotation locks a key and then its predecessor.
 */
async function lockWithOwners(db: Transaction, ids: string[]): Promise<void> {
  await db.$executeRaw`
    WITH keys AS MATERIALIZED (
      SELECT id, tenant_id, user_id, group_id FROM api_keys WHERE id = ANY (${ids}::uuid[])
    )
    SELECT count(*) FROM (
      SELECT FROM (SELECT FROM tenants WHERE id IN (SELECT tenant_id FROM keys) ORDER BY id FOR SHARE) t
      UNION ALL
      SELECT FROM (SELECT FROM users WHERE id IN (SELECT user_id FROM keys) ORDER BY id FOR NO KEY UPDATE) u
      UNION ALL
      SELECT FROM (SELECT FROM groups WHERE id IN (SELECT group_id FROM keys) ORDER BY id FOR NO KEY UPDATE) g
    ) owners`;
  await db.$executeRaw`SELECT FROM api_keys WHERE id = ANY (${ids}::uuid[]) ORDER BY id DESC FOR NO KEY UPDATE`;
}

/** As when one key is revoked, the keys that these replaced lose the rest of their grace. */
function endGraces({ db, now }: WriteContext<unknown>, ids: string[]): Promise<{ hash: string }[]> {
  return db.$queryRaw`
    UPDATE api_keys SET revoked_at = ${now}, updated_at = ${now}
    WHERE successor_id = ANY (${ids}::uuid[]) AND revoked_at IS NULL AND grace_ends_at > ${now}
    RETURNING hash`;
}

/** The events that revoking them one by one would leave, so that each key's history and each tenant's is whole. */
async function auditEach(
  { db, now, actor, ip }: WriteContext<unknown>,
  ids: string[],
  reason: string,
): Promise<void> {
  const { id: actorId, name: actorName } = describeActor(actor);
  const before = JSON.stringify({ status: 'active' });
  const after = JSON.stringify({ status: 'revoked', revoked_reason: reason });
  await db.$executeRaw`
    INSERT INTO audit_events
      (id, at, tenant_id, action, actor_type, actor_id, actor_name, ip, target_id, target_name, before, after)
    SELECT uuid_v7(), ${now}, tenant_id, 'key.revoked', ${actor.type}, ${actorId}::uuid, ${actorName}, ${ip ?? null},
           id, coalesce(name, prefix), ${before}::jsonb, ${after}::jsonb
    FROM api_keys WHERE id = ANY (${ids}::uuid[])`;
}
