import { z } from 'zod';
import { invalidField } from '@/core/base/errors';
import { externalId, id } from '@/core/base/input/fields';
import { pageFields, pageOf } from '@/core/base/input/paging';
import { admins } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';
import { bound, localRange } from './helpers/local-range';
import { decodeCursor, encodeCursor, type Interval, interval } from './helpers/owner-cursor';
import { ALL_OWNERS, ownerLabel } from './helpers/owner-label';
import { findUsageScope } from './helpers/usage-scope';

export const ownerUsageView = ownerLabel
  .extend({
    period: z
      .string()
      .describe(
        'A month ("2027-01") or a day ("2027-01-01") in the tenant’s time zone, or the instant at which an hour begins.',
      ),
    requests: z.int().describe('The number of allowed requests.'),
    units: z.int().describe('What those requests cost.'),
    credits: z.int().describe('The part of `units` that was paid with credits.'),
  })
  .meta({ id: 'OwnerUsage' });

export type OwnerUsageView = z.output<typeof ownerUsageView>;

/** What each user, group and tenant has used, in order of the owner's id and then of the period. */
export const listOwnerUsage = query({
  name: 'usage.listByOwner',
  input: z.strictObject({
    from: bound
      .optional()
      .describe(
        'The first day in the tenant’s time zone, such as "2026-12-01", or a time at or after which the hours must begin. By default, the oldest usage that is kept.',
      ),
    to: bound
      .optional()
      .describe(
        'The day after the last, such as "2027-01-01", or a time before which the hours must begin. By default, there is no end.',
      ),
    interval: interval.default('month'),
    user_id: id.optional(),
    group_id: id.optional(),
    external_id: externalId.optional(),
    tenant_id: id.optional(),
    ...pageFields,
  }),
  output: pageOf(ownerUsageView),
  access: admins,
  async run(context, { limit, ...input }) {
    const { tenantId } = await findUsageScope(context, input);
    if (input.user_id && input.group_id)
      throw invalidField('group_id', 'Give a user or a group, but not both.');
    const { fromDay, toDay, fromHour, toHour } = localRange(input.from, input.to);
    const after = input.cursor ? decodeCursor(input.cursor, input.interval) : null;
    if (!after) await context.checker.flushUsage();

    const rows = await context.db.$queryRawUnsafe<OwnerUsageView[]>(
      usageSql(input.interval),
      ...[tenantId, input.user_id, input.group_id, input.external_id],
      ...[fromDay, toDay, fromHour, toHour],
      ...[after?.ownerId, after?.period, limit + 1],
    );
    const last = rows.length > limit ? rows[limit - 1] : undefined;
    return {
      items: rows.slice(0, limit),
      next_cursor: last
        ? encodeCursor({ ownerId: last.user_id ?? last.group_id ?? last.tenant_id, period: last.period })
        : null,
      previous_cursor: null,
    };
  },
});

/** Days come from the stored column, because PostgreSQL's time zone data may differ from the one that quotas follow. */
const PERIODS: Record<Interval, { start: string; label: string }> = {
  hour: { start: `hour AT TIME ZONE 'UTC'`, label: 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"' },
  day: { start: 'day::timestamp', label: 'YYYY-MM-DD' },
  month: { start: `date_trunc('month', day::timestamp)`, label: 'YYYY-MM' },
};

/**
 * Walks the owners in order, deleted ones included, and sums the hours of each until the page is full. So a page reads
 * only its own owners' usage. Days are cast so that PostgreSQL searches the primary key, and not the index of all owners' days.
 */
function usageSql(listedBy: Interval): string {
  const { start, label } = PERIODS[listedBy];
  return `
    SELECT o.tenant_id, o.user_id, o.group_id, o.external_id, o.owner_name, used.*
    FROM (
      SELECT * FROM (${ALL_OWNERS}) owners
      WHERE ($1::uuid IS NULL OR tenant_id = $1::uuid) AND ($2::uuid IS NULL OR user_id = $2::uuid)
        AND ($3::uuid IS NULL OR group_id = $3::uuid) AND ($4::text IS NULL OR external_id = $4::text)
        AND ($9::uuid IS NULL OR id >= $9::uuid)
      ORDER BY id
    ) o, LATERAL (
      SELECT to_char(${start}, '${label}') COLLATE "C" AS period,
             sum(requests)::float8 AS requests, sum(units)::float8 AS units, sum(credits)::float8 AS credits
      FROM owner_usage
      WHERE owner_id = o.id AND hour >= $7::text::timestamptz AND hour < $8::text::timestamptz
        AND ($5::text IS NULL OR day::timestamp >= $5::text::date) AND ($6::text IS NULL OR day::timestamp < $6::text::date)
      GROUP BY ${start}
    ) used
    WHERE o.id IS DISTINCT FROM $9::uuid OR used.period > $10::text
    ORDER BY o.id, used.period LIMIT $11::int`;
}
