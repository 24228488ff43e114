import { z } from 'zod';
import { invalidField } from '@/core/base/errors';
import { id, slug } from '@/core/base/input/fields';
import { pageFields, pageOf } from '@/core/base/input/paging';
import { API_COUNT_COLUMNS, API_COUNT_SUMS } from '@/core/checking/metering/apis/api-columns';
import { admins } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';
import { type ApiUsageRow, apiUsageView, toApiUsageView } from './helpers/api-usage-view';
import { interval } from './helpers/owner-cursor';
import { recentRange, recentRangeFields } from './helpers/recent-range';
import { findUsageScope } from './helpers/usage-scope';

/** Each API's requests, statuses and latency, in order of the API, the period and the route. */
export const listApiUsage = query({
  name: 'usage.listByApi',
  input: z.strictObject({
    api: slug.optional().describe('Only the API with this slug.'),
    ...recentRangeFields,
    interval: interval
      .optional()
      .describe('Gives a row for each hour, day or month in UTC. By default, a row covers the whole range.'),
    by: z.enum(['api', 'route']).default('api').describe('With "route", each of an API’s routes has a row.'),
    tenant_id: id.optional(),
    ...pageFields,
  }),
  output: pageOf(apiUsageView),
  access: admins,
  async run(context, { limit, ...input }) {
    const { tenantId } = await findUsageScope(context, input);
    const { from, to } = recentRange(input, context.now);
    const grouping = `${input.interval ?? 'all'} ${input.by} `;
    const after = input.cursor ? decodeCursor(input.cursor, grouping) : null;
    if (!after) await context.checker.writeUsage();

    const rows = await context.db.$queryRawUnsafe<(ApiUsageRow & { position: string })[]>(
      USAGE_SQL,
      ...[from, to, input.api, tenantId, input.interval, input.by === 'route', after, limit + 1],
    );
    const last = rows.length > limit ? rows[limit - 1] : undefined;
    return {
      items: rows.slice(0, limit).map(toApiUsageView),
      next_cursor: last ? Buffer.from(grouping + last.position).toString('base64url') : null,
      previous_cursor: null,
    };
  },
});

/** A cursor from a list that is grouped differently is refused, because it would skip or repeat usage. */
function decodeCursor(cursor: string, grouping: string): string {
  const text = Buffer.from(cursor, 'base64url').toString();
  if (!text.startsWith(grouping) || text.includes('\0'))
    throw invalidField('cursor', 'This is not a cursor from this list. Start again from its first page.');
  return text.slice(grouping.length);
}

/** It includes what has not been rolled up yet. A route is shortened in `position`, so that it fits in a cursor. */
const USAGE_SQL = `
  SELECT * FROM (
    SELECT api, date_trunc($5::text, hour, 'UTC') AS start, CASE WHEN $6::boolean THEN route ELSE '' END AS route,
           ${API_COUNT_SUMS}
    FROM (SELECT ${API_COUNT_COLUMNS} FROM api_counts UNION ALL SELECT ${API_COUNT_COLUMNS} FROM pending_api_counts) parts
    WHERE hour >= $1::timestamptz AND hour < $2::timestamptz
      AND ($3::text IS NULL OR api = $3::text) AND ($4::uuid IS NULL OR tenant_id = $4::uuid)
    GROUP BY 1, 2, 3
  ) sums, LATERAL (
    SELECT concat_ws(' ', api, to_char(start AT TIME ZONE 'UTC', 'YYYYMMDDHH24'), left(route, 100), md5(route))
           COLLATE "C" AS position
  ) sorted
  WHERE $7::text IS NULL OR position > $7::text
  ORDER BY position LIMIT $8::int`;
