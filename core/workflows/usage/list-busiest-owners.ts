import { z } from 'zod';
import { id, queryInteger, slug } from '@/core/base/input/fields';
import { timeRange } from '@/core/base/input/time-range';
import { API_OWNER_ELEMENTS } from '@/core/checking/metering/apis/api-columns';
import { admins } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';
import { ALL_OWNERS, ownerLabel } from './helpers/owner-label';
import { recentRange } from './helpers/recent-range';
import { units } from './helpers/units';
import { findUsageScope } from './helpers/usage-scope';

const busyOwner = ownerLabel.extend({
  requests: z.int().describe('All requests, allowed or not.'),
  errors: z.int().describe('The requests with a status of 400 or above, Keyward’s refusals included.'),
  units,
});

/** The owners who sent an API the most requests, busiest first. */
export const listBusiestOwners = query({
  name: 'usage.listBusiestOwners',
  input: z.strictObject({
    api: slug.describe('The API’s slug.'),
    from: timeRange.from.describe(
      'Includes the day in UTC that this time is in, and later ones. The default is the last 30 days.',
    ),
    to: timeRange.to.describe('Includes days in UTC that begin before this time. The default is now.'),
    tenant_id: id.optional(),
    limit: queryInteger(1, 100).default(10).describe('How many owners to list.'),
  }),
  output: z.array(busyOwner),
  access: admins,
  async run(context, input) {
    const { tenantId } = await findUsageScope(context, input);
    const { from, to } = recentRange(input, context.now);
    await context.checker.writeUsage();
    return context.db.$queryRawUnsafe<z.output<typeof busyOwner>[]>(
      BUSIEST_SQL,
      ...[input.api, from, to, tenantId, input.limit],
    );
  },
});

/** It includes what has not been rolled up yet. */
const BUSIEST_SQL = `
  SELECT tenant_id, user_id, group_id, external_id, owner_name, requests, errors, units
  FROM (
    SELECT owner_id, sum(requests)::float8 AS requests, sum(errors)::float8 AS errors, sum(units)::float8 AS units
    FROM (SELECT api, day, owner_id, requests, errors, units FROM api_owner_counts
          UNION ALL SELECT ${API_OWNER_ELEMENTS} FROM pending_api_owners WHERE $1::text = ANY (apis)) parts
    WHERE api = $1::text AND day >= date_trunc('day', $2::timestamptz, 'UTC') AND day < $3::timestamptz
    GROUP BY 1
  ) sums JOIN (${ALL_OWNERS}) owners ON owners.id = owner_id
  WHERE $4::uuid IS NULL OR tenant_id = $4::uuid
  ORDER BY requests DESC, owner_id LIMIT $5::int`;
