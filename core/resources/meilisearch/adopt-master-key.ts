import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { whenDuplicate } from '@/core/base/database/failures';
import { conflict } from '@/core/base/errors';
import { nothing } from '@/core/base/input/fields';
import { deriveKey, fingerprintOf } from '@/core/checking/meilisearch/derived-key';
import { OPERATOR, system } from '@/core/operations/access-rules';
import { command, type Context, type WriteContext } from '@/core/operations/operation';
import { recordAudit } from '@/core/operations/record-audit';
import { issueKey } from '@/core/resources/keys/helpers/issue-key';
import { NOBODY } from '@/core/resources/keys/helpers/key-owner';
import { aboutKey, toKeyView } from '@/core/resources/keys/helpers/key-view';
import { DEFAULT_KEYS } from './helpers/default-keys';

const POLL_MS = 100;
const BATCH = 2000;

/**
 * Derives the stored keys again from this server's master key, and returns how many values changed. The
 * server must already hold its lease, so that two servers that start together with different master keys
 * detect each other.
 */
export const adoptMasterKey = command({
  name: 'meilisearch.adoptMasterKey',
  input: nothing,
  output: z.int(),
  access: system,
  audit: 'master_key.changed',
  timeoutMs: 600_000,
  prepare: assertNoOtherIsInUse,
  async run(context) {
    const { db, settings } = context;
    const unchanged = { result: 0, audit: null, stale: [] };
    if (!settings.masterKey) return unchanged;
    await db.$executeRaw`LOCK TABLE master_key IN EXCLUSIVE MODE`;
    const fingerprint = fingerprintOf(settings.masterKey);
    const stored = await db.masterKey.findFirst();
    if (stored?.fingerprint === fingerprint) return unchanged;

    await db.masterKey.upsert({ where: { id: 1 }, create: { id: 1, fingerprint }, update: { fingerprint } });
    const changed = await deriveAgain(context, settings.masterKey);
    if (!stored) await createDefaultKeys(context);
    return {
      result: changed,
      audit: { tenantId: null, target: { id: null, name: 'Master key' }, after: { keys_changed: changed } },
      stale: ['everything'],
    };
  },
});

/**
 * A server that was killed leaves its lease behind, so only a server that renews its lease counts as running.
 */
async function assertNoOtherIsInUse({ db, settings: { masterKey } }: Context<true>): Promise<void> {
  if (!masterKey) return;
  const leases = (): Promise<{ lease: string }[]> => db.$queryRaw`
    SELECT id || lease_expires_at::text AS lease FROM nodes
    WHERE master_key <> ${fingerprintOf(masterKey)} AND lease_expires_at > clock_timestamp()`;
  const first = await leases();
  for (let held = first; held.length > 0; held = await leases()) {
    if (held.some(({ lease }) => !first.some((earlier) => earlier.lease === lease))) {
      throw conflict(
        'Another server is running with a different master key. To change the master key, stop every server first.',
      );
    }
    await sleep(POLL_MS);
  }
}

async function deriveAgain({ db }: WriteContext<true>, masterKey: string): Promise<number> {
  const keys = await db.$queryRaw<{ id: string; uid: string }[]>`
    SELECT id, uid FROM api_keys WHERE uid IS NOT NULL AND released_at IS NULL`;
  let changed = 0;
  for (let start = 0; start < keys.length; start += BATCH) {
    const values = keys.slice(start, start + BATCH).map(({ id, uid }) => {
      const { prefix, hash } = deriveKey(masterKey, uid);
      return { id, prefix, hash };
    });
    changed += await db.$executeRaw`
      UPDATE api_keys k SET prefix = given.prefix, hash = given.hash
      FROM json_to_recordset(${JSON.stringify(values)}::json) AS given (id uuid, prefix text, hash text)
      WHERE k.id = given.id AND k.released_at IS NULL AND k.hash <> given.hash`.catch(
      whenDuplicate(
        conflict('With this master key, a Meilisearch key would equal an imported key. Choose another.'),
      ),
    );
  }
  return changed;
}

async function createDefaultKeys(context: WriteContext<true>): Promise<void> {
  for (const columns of DEFAULT_KEYS) {
    const imported = await context.db.apiKey.count({ where: { uid: { not: null }, name: columns.name } });
    if (imported > 0) continue;
    const { key } = await issueKey({ ...context, grant: OPERATOR }, NOBODY, {
      ...columns,
      uid: randomUUID(),
      indexes: ['*'],
    });
    await recordAudit(context, 'key.created', { ...aboutKey(key), after: toKeyView(key, context.now) });
  }
}
