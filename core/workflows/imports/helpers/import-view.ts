import { z } from 'zod';
import { SECOND } from '@/core/base/clock';
import type { Prisma } from '@/core/base/database/types';
import { KeywardError } from '@/core/base/errors';
import { timestamp } from '@/core/base/input/fields';
import { counted } from '@/core/base/input/words';
import { BUDGET_PERIODS } from '@/core/checking/limits/budget-periods';
import { byRestriction } from '@/core/checking/verification/restrictions';
import { KEY_STATUSES } from '@/core/resources/keys/helpers/key-status';
import { SOURCE_NAMES } from '../sources/names';
import { FORMATS } from '../files/source';
import { column, loss } from './fate-schemas';

export type { Column, Loss } from './fate-schemas';

const problem = z.object({ line: z.int(), column: z.string().nullable(), message: z.string() });

export type Problem = z.output<typeof problem>;

const counts = z.object({
  rows: z.int(),
  new_keys: z.int(),
  existing_keys: z.int().describe('Keys that already exist. They are left unchanged.'),
  repeated_rows: z.int().describe('Exact repeats of an earlier row.'),
  skipped_rows: z.int().describe('Rows of other tenants, and keys that one of the `losses` leaves out.'),
  bad_rows: z.int(),
  new_owners: z.int(),
});

export type Counts = z.output<typeof counts>;

const sampleKey = z.object({
  line: z.int(),
  key_prefix: z.string(),
  name: z.string().nullable(),
  owner_email: z.string().nullable(),
  external_id: z.string().nullable().describe('The owner’s id in the old system.'),
  scopes: z
    .array(z.string())
    .describe('The scopes that will apply to the key. For a Meilisearch key, these are its actions.'),
  expires_at: timestamp.nullable(),
  status: z.enum(KEY_STATUSES),
  paused: z.boolean(),
  rate_limit_max: z.int().nullable(),
  rate_limit_window: z.string().nullable(),
  budget: z.object({ limit: z.int(), period: z.enum(BUDGET_PERIODS), remaining: z.int() }).nullable(),
  restrictions: z.object(byRestriction(() => z.array(z.string()))),
});

export type SampleKey = z.output<typeof sampleKey>;

const report = z.object({
  format: z.enum(FORMATS),
  encoding: z.string(),
  source: z.enum(SOURCE_NAMES).nullable().describe('The system that the file was read as an export of.'),
  key_sources: z
    .array(z.string())
    .describe('Where that system’s clients send their key by default. Give your APIs these `key_sources`.'),
  source_tenants: z
    .array(z.object({ id: z.string(), rows: z.int() }))
    .describe(
      'The first 100 tenants that the file names. If it has several, choose one with `source_tenant`.',
    ),
  columns: z.array(column),
  losses: z
    .array(loss)
    .describe('What the keys had that Keyward cannot keep. Nothing is imported until each is accepted.'),
  counts,
  warnings: z.array(z.string()),
  problems: z.array(problem).describe('The first 1,000 bad rows.'),
  sample: z.array(sampleKey).describe('The first few new keys.'),
});

export type Report = z.output<typeof report>;

/**
 * Confirming a preview evaluates the rows again but does not read the file again, so the warnings from
 * reading are stored separately.
 */
const storedReport = report.extend({
  readingWarnings: z.array(z.string()),
  sourceTenant: z.string().optional(),
});

export type StoredReport = z.output<typeof storedReport>;

export const importView = z
  .object({
    id: z.guid(),
    tenant_id: z.guid(),
    file_name: z.string().nullable(),
    status: z
      .enum(['invalid', 'ready', 'importing', 'completed'])
      .describe('No key is added until the status is `completed`.'),
    ...report.shape,
    processed_rows: z.int().describe('How many rows have been processed, out of `counts.rows`.'),
    created_by_name: z.string(),
    created_at: timestamp,
    expires_at: timestamp.nullable().describe('When the preview will be deleted if it is not confirmed.'),
    completed_at: timestamp.nullable(),
  })
  .meta({ id: 'Import' });

export type ImportView = z.output<typeof importView>;

export type ImportRecord = Prisma.ImportModel;

/**
 * An import records its progress after each batch. One that has not done so since this time has crashed, and
 * changed nothing.
 */
export function aliveSince(now: Date): Date {
  return new Date(now.getTime() - 20 * SECOND);
}

/** A report that release 0.1.0 stored lacks the fields that were added since. */
function withLaterFields(stored: Partial<Report>): object {
  const noLimits = {
    external_id: null,
    paused: false,
    rate_limit_max: null,
    rate_limit_window: null,
    budget: null,
    restrictions: byRestriction(() => []),
  };
  return {
    source: null,
    key_sources: [],
    source_tenants: [],
    losses: [],
    ...stored,
    counts: { skipped_rows: 0, ...stored.counts },
    columns: stored.columns?.map((it) => Object.assign({ fate: it.field ? 'imported' : 'ignored' }, it)),
    sample: stored.sample?.map((it) => ({ ...noLimits, ...it })),
  };
}

export function reportOf(record: ImportRecord): StoredReport {
  return storedReport.parse(withLaterFields(record.report as object));
}

export function toImportView(record: ImportRecord, now: Date): ImportView {
  const { status, progressAt } = record;
  const stored = reportOf(record);
  const found = report.parse(stored);
  const running = status === 'ready' && progressAt !== null && progressAt > aliveSince(now);
  return {
    id: record.id,
    tenant_id: record.tenantId,
    file_name: record.fileName,
    status: running ? 'importing' : status === 'reading' ? 'invalid' : status,
    ...found,
    warnings: [...stored.readingWarnings, ...found.warnings],
    processed_rows: running || status === 'completed' ? record.processedRows : 0,
    created_by_name: record.createdByName,
    created_at: record.createdAt.toISOString(),
    expires_at: record.expiresAt?.toISOString() ?? null,
    completed_at: record.completedAt?.toISOString() ?? null,
  };
}

/** Such as "line 7, expires_at". */
function placeOf({ line, column }: Problem): string {
  return column ? `line ${line}, ${column}` : `line ${line}`;
}

/** The error for a file with bad rows. */
export function badRows({
  counts: { bad_rows },
  problems,
}: Pick<Report, 'counts' | 'problems'>): KeywardError {
  const details = problems.map((it) => ({ field: placeOf(it), message: it.message }));
  const first = details.slice(0, 1).map(({ field, message }) => `See ${field}: ${message}`);
  const message = `Nothing was imported, because of ${counted(bad_rows, 'bad row')}. ${first.join('')}`;
  return new KeywardError('VALIDATION_ERROR', message, { details });
}
