import { DAY } from '@/core/base/clock';
import { staleKey } from '@/core/checking/changes/stale';
import { describeActor } from '@/core/operations/actor';
import { combine, type Effects } from '@/core/operations/events';
import type { WriteContext } from '@/core/operations/operation';
import { recordAudit } from '@/core/operations/record-audit';
import { withStatus } from '@/core/resources/keys/helpers/key-status';
import { aboutKey, keyRelations, type KeyRow, toKeyView } from '@/core/resources/keys/helpers/key-view';
import { DEFAULT_KEY_NAMES } from '@/core/resources/meilisearch/helpers/default-keys';
import { countsOfKey } from '@/core/workflows/usage/helpers/key-counts';

/**
 * Clients find the default keys by name, so those that Keyward created give way to the ones that were just imported.
 * One that somebody has used or edited is only renamed, because a client may depend on it.
 */
export async function replaceDefaultKeys(context: WriteContext<unknown>): Promise<Effects> {
  const { db, now } = context;
  const active = { uid: { not: null }, tenantId: null, ...withStatus('active', now) };
  const imported = await db.apiKey.findMany({
    where: { ...active, name: { in: DEFAULT_KEY_NAMES }, importedAt: now },
    distinct: 'name',
  });
  const own = await db.apiKey.findMany({
    where: {
      ...active,
      name: { in: imported.flatMap(({ name }) => name ?? []) },
      createdById: null,
      createdByName: describeActor({ type: 'system' }).name,
    },
    include: keyRelations,
  });
  const effects: Effects[] = [];
  for (const key of own) effects.push(await retire(context, key));
  return combine(...effects);
}

async function retire(context: WriteContext<unknown>, key: KeyRow): Promise<Effects> {
  const { db, now } = context;
  const keep = key.updatedAt > key.createdAt || (await wasUsed(context, key));
  const changes = keep
    ? { name: `${key.name ?? ''} (created by Keyward)` }
    : { revokedAt: now, revokedReason: 'Replaced by the imported default key' };
  const changed = await db.apiKey.update({
    where: { id: key.id },
    data: { ...changes, updatedAt: now },
    include: keyRelations,
  });
  const [before, after] = [toKeyView(key, now), toKeyView(changed, now)];
  await recordAudit(context, keep ? 'key.updated' : 'key.revoked', { ...aboutKey(key), before, after });
  return {
    stale: [staleKey(key)],
    events: [
      keep ? { type: 'key.updated', keyIds: [key.id], before } : { type: 'key.revoked', keyIds: [key.id] },
    ],
  };
}

/** A key's last use takes a while to reach its row, so the recent counts are read too. */
async function wasUsed({ db, now }: WriteContext<unknown>, key: KeyRow): Promise<boolean> {
  const always = { gte: new Date(0), lt: new Date(now.getTime() + DAY) };
  return key.lastUsedAt !== null || (await countsOfKey(db, key.id, always)).length > 0;
}
