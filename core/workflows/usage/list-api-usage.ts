import { z } from 'zod';
import { id, slug } from '@/core/base/input/fields';
import { pageFields, pageOf } from '@/core/base/input/paging';
import { API_COUNT_COLUMNS, API_COUNT_SUMS } from '@/core/checking/metering/apis/api-columns';
import { admins } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';
import { apiCursorField, decodeApiCursor, encodeApiCursor } from './helpers/api-cursor';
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
    limit: pageFields.limit,
    cursor: apiCursorField,
  }),
  output: pageOf(apiUsageView),
  access: admins,
  async run(context, { limit, ...input }) {
    const { tenantId } = await findUsageScope(context, input);
    const { from, to } = recentRange(input, context.now);
    const grouping = `${input.by} ${input.interval ?? 'total'}`;
    const after = input.cursor ? decodeApiCursor(input.cursor, grouping) : null;
    if (!after) await context.checker.writeUsage();

    const rows = await context.db.$queryRawUnsafe<ApiUsageRow[]>(
      USAGE_SQL,
      ...[from, to, input.api, tenantId, input.interval, input.by === 'route'],
      ...(after ?? [null, null, null]),
      limit + 1,
    );
    const last = rows.length > limit ? rows[limit - 1] : undefined;
    return {
      items: rows.slice(0, limit).map(toApiUsageView),
      next_cursor: last ? encodeApiCursor(last, grouping) : null,
      previous_cursor: null,
    };
  },
});

/** It includes what has not been rolled up yet. */
const USAGE_SQL = `
  SELECT slug AS api, start, shown_route AS route, ${API_COUNT_SUMS}
  FROM (SELECT ${API_COUNT_COLUMNS} FROM api_counts UNION ALL SELECT ${API_COUNT_COLUMNS} FROM pending_api_counts) parts,
  LATERAL (SELECT api COLLATE "C" AS slug, date_trunc($5::text, hour, 'UTC') AS start,
                  CASE WHEN $6::boolean THEN route ELSE '' END COLLATE "C" AS shown_route) grouped
  WHERE hour >= $1::timestamptz AND hour < $2::timestamptz
    AND ($3::text IS NULL OR api = $3::text) AND ($4::uuid IS NULL OR tenant_id = $4::uuid)
    AND ($7::text IS NULL OR (slug, coalesce(start, 'epoch'), shown_route) > ($7::text, $8::timestamptz, $9::text))
  GROUP BY 1, 2, 3 ORDER BY 1, 2, 3 LIMIT $10::int`;
