import type { z } from 'zod';
import type { Database, Tenant } from '@/core/base/database/types';
import { counted } from '@/core/base/input/words';
import type { AdminGrant } from '@/core/operations/access-rules';
import { describeActor } from '@/core/operations/actor';
import { CONTAINS_A_KEY, textsIn, textsWithKeys } from '@/core/operations/keys-in-text';
import type { Context } from '@/core/operations/operation';
import { findTenant } from '@/core/resources/tenants/helpers/find-tenant';
import { openFile } from '../files/open-file';
import { receive } from '../files/receive';
import { unreadable } from '../files/source';
import { TextReader } from '../files/text-reader';
import { aboutUid } from '../meilisearch/key-records';
import { storedTextOf } from '../rows/read-row';
import { Columns } from './columns';
import { PREVIEW_LIFETIME_MS } from './import-limits';
import type { importKeysInput, ReadingOptions } from './import-schemas';
import type { ImportRecord, StoredReport } from './import-view';
import { withAccepted } from './losses';
import { matchExistingKeys } from './match-existing';
import { type ReadKey, readKeys } from './read-keys';
import { RecordReader } from './record-reader';
import { RowEvaluator } from './row-evaluator';
import { hasOtherSourceTenant, MERGED_TENANTS } from './source-tenants';
import { stagedAmong, stageRows } from './staged-rows';
import { Tally } from './tally';

type Staging = Context<AdminGrant, Database>;

/** Reads a file into a preview. No transaction is open while it reads, so a slow upload holds no locks. */
export async function stageFile(
  context: Staging,
  { file, file_name, tenant_id, accept_losses, ...options }: z.output<typeof importKeysInput>,
): Promise<ImportRecord> {
  const { db, actor, clock, now } = context;
  const { bytes, dropRest } = receive(file);
  const expiry = (): Date => new Date(clock.now() + PREVIEW_LIFETIME_MS);
  try {
    const tenant = await findTenant(context, tenant_id, 'tenant_id');
    const { id } = await db.import.create({
      data: {
        tenantId: tenant.id,
        fileName: file_name,
        createdByName: describeActor(actor).name,
        createdAt: now,
        expiresAt: expiry(),
      },
    });
    const found = await readInto(context, { id, tenant }, bytes, options).catch(async (error: unknown) => {
      await db.import.deleteMany({ where: { id } });
      throw error;
    });
    found.report.losses = withAccepted(found.report.losses, accept_losses);
    const status = found.report.counts.bad_rows > 0 ? 'invalid' : 'ready';
    if (status === 'invalid') await db.importRow.deleteMany({ where: { importId: id } });
    return await db.import.update({ where: { id }, data: { ...found, status, expiresAt: expiry() } });
  } finally {
    dropRest();
  }
}

async function readInto(
  context: Staging,
  { id, tenant }: { id: string; tenant: Tenant },
  bytes: AsyncIterable<Buffer>,
  options: ReadingOptions,
): Promise<{ report: StoredReport; operatorsOnly: boolean }> {
  const { db, grant, now } = context;
  const [columns, reader, tally] = [
    new Columns(options.columns),
    new TextReader(options.encoding),
    new Tally(now),
  ];
  const evaluator = new RowEvaluator(context, tenant, tally);
  const { format, rows, envelope } = await openFile(bytes, reader, columns);
  const records = new RecordReader(columns, envelope, tally, options, now);
  const store = async (batch: ReadKey[]): Promise<unknown> => {
    await matchExistingKeys(context, batch);
    return evaluator.newKeysIn(
      await stageRows(db, id, await withoutKeysInText(context, id, batch, tally), tally),
    );
  };

  let hasDerived = false;
  let storing: Promise<unknown> | undefined;
  for await (const batch of readKeys(rows, records, tally)) {
    hasDerived ||= batch.some(({ key }) => key.derived);
    await storing;
    // The next batch is read while the database works on this one. A failure is thrown by the next `await
    // storing`.
    (storing = store(batch)).catch(() => undefined);
  }
  await storing;
  if (tally.counts.rows === 0)
    throw unreadable('The file has no rows of keys. If you send it with curl, use --data-binary.');

  const { warnings, ...origin } = records.finish();
  const { losses } = tally;
  const sourceTenant = records.tenants.imported;
  if (sourceTenant && (await hasOtherSourceTenant(db, tenant.id, origin.source, sourceTenant)))
    losses.count([losses.describe('merged_tenants', MERGED_TENANTS)], tally.counts.new_keys);
  const report = {
    format,
    encoding: reader.encoding ?? 'utf-8',
    ...origin,
    sourceTenant,
    columns: columns.fates(losses),
    losses: losses.list(),
    ...tally.findings(),
    readingWarnings: [...warnings, ...readingWarnings(reader, envelope.warnings, columns.unknown(losses))],
  };
  return { report, operatorsOnly: hasDerived && grant.tenantId === null };
}

/** Rejects rows whose text contains a key, as for all other input. That includes the key of another row. */
async function withoutKeysInText(
  context: Staging,
  importId: string,
  batch: ReadKey[],
  tally: Tally,
): Promise<ReadKey[]> {
  const rows = batch.map((row) => ({
    row,
    texts: textsIn(storedTextOf(row.key)).filter(({ path }) => path),
  }));
  const inBatch = new Set(batch.map(({ key }) => key.secret?.hash));
  const pendingAmong = async (hashes: string[]): Promise<Set<string>> =>
    new Set([
      ...hashes.filter((hash) => inBatch.has(hash)),
      ...(await stagedAmong(context.db, importId, hashes)),
    ]);
  const withKeys = await textsWithKeys(
    context,
    rows.flatMap(({ texts }) => texts.map(({ text }) => text)),
    { secretsOnly: true, pendingAmong },
  );
  return rows.flatMap(({ row, texts }) => {
    const column = texts.find(({ text }) => withKeys.has(text))?.path.split('.')[0];
    if (column)
      tally.addProblem({ line: row.line, column, message: aboutUid(row.key.derived?.uid, CONTAINS_A_KEY) });
    return column ? [] : row;
  });
}

function readingWarnings(reader: TextReader, fromFile: Set<string>, unknown: string[]): string[] {
  return [
    reader.guessed &&
      'The file is not Unicode, and was read as Windows-1252. If its accents look wrong, set the encoding option.',
    ...fromFile,
    unknown.length > 0 && `Ignored ${counted(unknown.length, 'unknown column')}: ${unknown.join(', ')}.`,
  ].filter((warning) => warning !== false);
}
