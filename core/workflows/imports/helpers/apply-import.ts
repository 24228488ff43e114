import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR } from '@/core/base/clock';
import { tryLock } from '@/core/base/database/transactions';
import type { Transaction } from '@/core/base/database/types';
import { conflict } from '@/core/base/errors';
import { IMPORTED_KEYS } from '@/core/checking/verification/key-cache';
import type { AdminGrant } from '@/core/operations/access-rules';
import { combine } from '@/core/operations/events';
import type { OutcomeWithEvents, CommittedFailure, WriteContext } from '@/core/operations/operation';
import { findTenant, lockTenant } from '@/core/resources/tenants/helpers/find-tenant';
import { replaceDefaultKeys } from '../meilisearch/replace-default-keys';
import { assertFewCollisions, refuseForeignKey } from './foreign-keys';
import { findImport } from './import-access';
import { badRows, type ImportRecord, type ImportView, reportOf, toImportView } from './import-view';
import { changedMeanwhile, insertKeys } from './insert-keys';
import { unacceptedLosses, withAccepted } from './losses';
import { type Owner, ownersChanged } from './owners';
import type { Progress } from './progress';
import { RowEvaluator } from './row-evaluator';
import { takeRows } from './staged-rows';
import { Tally } from './tally';

export const IMPORT_TIMEOUT_MS = HOUR;

const LOCK_RETRY = { tries: 50, pauseMs: 100 };

/**
 * Adds a preview's keys in the caller's transaction. Until the very end it holds no lock that a revocation
 * needs.
 */
export async function applyImport(
  context: WriteContext<AdminGrant>,
  id: string,
  progress: Progress,
  acceptedLosses?: string[],
): Promise<OutcomeWithEvents<ImportView> | CommittedFailure> {
  const { db, clock, now } = context;
  await findImport(context, id);
  await acquireImportLock(db);
  // This lock keeps the preview from being deleted, and still lets its progress be written.
  await db.$executeRaw`SELECT FROM imports WHERE id = ${id}::uuid FOR KEY SHARE`;
  const record = await findImport(context, id);
  if (record.status === 'completed')
    return { result: toImportView(record, now), audit: null, stale: [IMPORTED_KEYS], events: [] };
  if (record.status === 'invalid') throw badRows(reportOf(record));
  const losses = withAccepted(reportOf(record).losses, acceptedLosses);
  const refusal = unacceptedLosses(losses);
  if (refusal) throw refusal;
  await assertFewCollisions(context);

  await db.$executeRaw`SAVEPOINT adding`;
  const tally = await addKeys(context, record, progress).catch((error: unknown) => {
    progress(null);
    throw error;
  });
  if ('foreignKeyId' in tally) {
    await db.$executeRaw`ROLLBACK TO SAVEPOINT adding`;
    return refuseForeignKey(context, record, tally.foreignKeyId);
  }
  const replaced = record.operatorsOnly ? await replaceDefaultKeys(context) : combine();
  const report = { ...reportOf(record), ...tally.findings(), losses };
  const { counts, format, source } = report;
  const completed = await db.import.update({
    where: { id },
    data: {
      status: 'completed',
      report,
      processedRows: counts.rows,
      expiresAt: null,
      completedAt: new Date(clock.now()),
    },
  });
  const { new_keys, existing_keys, new_owners } = counts;
  const after = { format, new_keys, existing_keys, new_owners };
  const tenantId = record.operatorsOnly ? null : record.tenantId;
  return {
    result: toImportView(completed, now),
    audit: {
      tenantId,
      target: { id, name: record.fileName },
      after: {
        ...after,
        ...(source && { source }),
        ...(losses.length > 0 && { accepted_losses: losses.map(({ name }) => name) }),
      },
    },
    ...combine(replaced, { stale: [IMPORTED_KEYS], events: [{ type: 'keys.imported', tenantId, ...after }] }),
  };
}

/** One import at a time: two could deadlock on a key that both have, and many would use up the pool. */
async function acquireImportLock(db: Transaction): Promise<void> {
  for (let tries = 0; tries < LOCK_RETRY.tries; tries++) {
    if (await tryLock(db, 'keyward import')) return;
    await sleep(LOCK_RETRY.pauseMs);
  }
  throw conflict('An import is already running. Try again when it is done.');
}

async function addKeys(
  context: WriteContext<AdminGrant>,
  record: ImportRecord,
  progress: Progress,
): Promise<Tally | { foreignKeyId: string }> {
  const { db, now } = context;
  const tenant = await findTenant(context, record.tenantId);
  const { rows, repeated_rows, skipped_rows } = reportOf(record).counts;
  const tally = new Tally(now);
  Object.assign(tally.counts, { rows, repeated_rows, skipped_rows });
  const evaluator = new RowEvaluator(context, tenant, tally);
  const target = { tenantId: tenant.id, timeZone: tenant.timeZone, newId: orderedIds() };

  // Tables grow here without being analysed. A plan made while one was small would scan it for every row.
  await db.$executeRaw`SELECT set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)`;
  await db.$executeRaw`DISCARD PLANS`;

  const owners = new Set<Owner>();
  let taken = 0;
  for await (const { before, batch } of takeRows(db, record.id, rows)) {
    progress(before);
    taken += batch.length;
    const keys = await evaluator.newKeysIn(batch);
    if (evaluator.foreignKeyId) return { foreignKeyId: evaluator.foreignKeyId };
    for (const { owner } of keys) if (owner) owners.add(owner);
    if (keys.length > 0 && tally.counts.bad_rows === 0) await insertKeys(context, target, keys);
  }
  if (tally.counts.bad_rows > 0) throw badRows(tally.findings());
  if (taken !== rows - repeated_rows - skipped_rows)
    throw conflict('The rows of this preview are no longer available. Upload the file again.');

  // Check for concurrent deletions. Deleting a tenant or user revokes their keys, but cannot see these
  // uncommitted ones.
  const { maxKeyLifetimeDays } = await lockTenant(context, tenant.id);
  if (maxKeyLifetimeDays !== tenant.maxKeyLifetimeDays || (await ownersChanged(db, tenant.id, [...owners])))
    throw changedMeanwhile();
  return tally;
}

/**
 * Generates UUIDv7s for rows that are inserted without Prisma. Lists sort by id, so each id carries its row's
 * own creation time, and ids with the same time increase in the order in which they were generated.
 */
function orderedIds(): (time: number) => string {
  let count = 0;
  return (time) => {
    const stamp = time.toString(16).padStart(12, '0');
    const serial = (count++).toString(16).padStart(6, '0');
    return `${stamp.slice(0, 8)}-${stamp.slice(8)}-7${serial.slice(0, 3)}-8${serial.slice(3)}-${randomUUID().slice(24)}`;
  };
}
