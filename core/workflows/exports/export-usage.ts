import { z } from 'zod';
import { DAY, HOUR } from '@/core/base/clock';
import type { Reader } from '@/core/base/database/types';
import { uuidArray } from '@/core/base/database/uuid-array';
import { invalidField } from '@/core/base/errors';
import { id } from '@/core/base/input/fields';
import { download } from '@/core/base/input/files';
import { type CountedVerdict, REFUSALS, WOULD_BE } from '@/core/checking/metering/counted-verdicts';
import { admins } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';
import { type KeyLabel, labelColumns, toKeyLabel } from '@/core/workflows/usage/helpers/key-label';
import { recentRange, recentRangeFields } from '@/core/workflows/usage/helpers/recent-range';
import { findUsageScope } from '@/core/workflows/usage/helpers/usage-scope';
import { type Columns, csvFile, delimiter } from './helpers/csv';

/** Batches are kept small, because formatting one blocks the process that also verifies keys. */
const ROWS_AT_A_TIME = 5000;
const MAX_KEYS_AT_A_TIME = 1000;
const MAX_PERIODS = 800;
const MIN_MS = { hour: HOUR, day: DAY, month: 28 * DAY };

interface Counts {
  key_id: string;
  start: Date;
  verdicts: Partial<Record<CountedVerdict, number>>;
  units: number;
}

type Row = Counts & Partial<KeyLabel & { tenant_name: string }>;

const sumOf =
  (verdicts: CountedVerdict[]) =>
  (row: Row): number =>
    verdicts.reduce((total, verdict) => total + (row.verdicts[verdict] ?? 0), 0);

const columns: Columns<Row> = {
  start_utc: (row) => row.start,
  key_name: (row) => row.key_name,
  key_prefix: (row) => row.key_prefix,
  owner_name: (row) => row.owner_name,
  tenant_name: (row) => row.tenant_name,
  allowed: sumOf(['VALID']),
  refused: sumOf(REFUSALS),
  would_refuse: sumOf(Object.values(WOULD_BE)),
  ...Object.fromEntries(
    REFUSALS.filter((verdict) => verdict !== 'NOT_FOUND').map((verdict) => [
      verdict.toLowerCase(),
      sumOf([verdict]),
    ]),
  ),
  key_id: (row) => row.key_id,
  units: (row) => row.units,
};

/** The exact counts and units, with a row for each key and each hour, day or month in which it had a request. */
export const exportUsage = query({
  name: 'exports.usage',
  input: z.strictObject({
    key_id: id.optional(),
    tenant_id: id.optional(),
    ...recentRangeFields,
    interval: z.enum(['hour', 'day', 'month']).default('day'),
    delimiter,
  }),
  output: download,
  access: admins,
  async run(context, { interval, ...input }) {
    const { db, now } = context;
    const { keyId, tenantId } = await findUsageScope(context, input);
    const { from, to } = recentRange(input, now);
    const periods = (to.getTime() - from.getTime()) / MIN_MS[interval];
    if (periods > MAX_PERIODS) {
      throw invalidField(
        'from',
        `Ask for at most ${MAX_PERIODS} ${interval}s at a time, or for a longer interval.`,
      );
    }
    await context.checker.flushUsage();

    const take = Math.min(MAX_KEYS_AT_A_TIME, Math.ceil(ROWS_AT_A_TIME / periods));
    async function* batches(): AsyncIterable<Row[]> {
      let after: string | undefined;
      do {
        const keys = await db.apiKey.findMany({
          where: { tenantId, id: { equals: keyId, gt: after } },
          select: { ...labelColumns, tenant: { select: { name: true } } },
          orderBy: { id: 'asc' },
          take,
        });
        const labels = new Map(
          keys.map((key) => [key.id, { ...toKeyLabel(key), tenant_name: key.tenant?.name }]),
        );
        const counts = await countsOf(db, [...labels.keys()], { from, to, interval });
        yield counts.map((row) => ({ ...labels.get(row.key_id), ...row }));
        after = keys.length === take ? keys.at(-1)?.id : undefined;
      } while (after);
    }
    return csvFile({ name: 'usage', now, separatedBy: input.delimiter }, columns, batches());
  },
});

function countsOf(
  db: Reader,
  keyIds: string[],
  { from, to, interval }: { from: Date; to: Date; interval: string },
): Promise<Counts[]> {
  return db.$queryRaw`
    SELECT key_id, start, json_object_agg(verdict, count) AS verdicts,
           coalesce(sum(count + extra_units) FILTER (WHERE verdict = 'VALID'), 0)::float8 AS units
    FROM (
      SELECT key_id, date_trunc(${interval}, hour, 'UTC') AS start, verdict, sum(count) AS count,
             sum(extra_units) AS extra_units
      FROM usage_counts WHERE key_id = ANY (${uuidArray(keyIds)}::uuid[]) AND hour >= ${from} AND hour < ${to}
      GROUP BY 1, 2, 3
    ) by_verdict
    GROUP BY 1, 2 ORDER BY 1, 2`;
}
