import { z } from 'zod';
import { paginate } from '@/core/base/database/paginate';
import type { Prisma, Reader } from '@/core/base/database/types';
import { id, timestamp } from '@/core/base/input/fields';
import { pageFields, pageOf } from '@/core/base/input/paging';
import { timeRange } from '@/core/base/input/time-range';
import {
  COUNTED_VERDICTS,
  type CountedVerdict,
  outcomeOf,
  REFUSALS,
  WOULD_BE,
} from '@/core/checking/metering/counted-verdicts';
import { firstIdAt } from '@/core/checking/metering/request-ids';
import { adminsAndPortalUsers } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';
import { labelsOf } from './helpers/key-label';
import { findUsageScope } from './helpers/usage-scope';

const text = z.string().nullable();

export const requestView = z
  .object({
    id: z.guid(),
    at: timestamp,
    key_id: z.guid().nullable().describe('Null when the key was unknown.'),
    key_name: text,
    key_prefix: text,
    tenant_id: z.guid().nullable(),
    allowed: z.boolean(),
    verdict: z.enum(COUNTED_VERDICTS).describe('WOULD_BE_… is a request that exceeded a watch-only limit.'),
    reason: text.describe('Why the request was refused, or would have been.'),
    units: z
      .int()
      .nullable()
      .describe(
        'What the request cost. For a reservation that is not settled yet, what it holds. Null for an allowed request that release 0.1.0 logged.',
      ),
    status: z
      .int()
      .nullable()
      .describe(
        'The HTTP status that the client got: the upstream’s, or the gateway’s own 502 or 504. It is 499 if the client left before the response began. Null unless the gateway forwarded the request.',
      ),
    duration_ms: z
      .int()
      .nullable()
      .describe('The time until the response ended. Null unless the gateway forwarded the request.'),
    management: z.boolean().describe('Whether it was a call to one of Keyward’s own routes.'),
    api: text,
    method: text,
    path: text.describe('The request’s path, without the query string.'),
    ip: text,
    user_agent: text,
  })
  .meta({ id: 'LoggedRequest' });

export type RequestView = z.output<typeof requestView>;

type Row = Prisma.LoggedRequestGetPayload<object>;

export const outcome = z.enum(['allowed', 'refused', 'would_refuse']);

const WATCHED = Object.values(WOULD_BE);
const VERDICTS_OF = { allowed: ['VALID', ...WATCHED], refused: REFUSALS, would_refuse: WATCHED };

/** The request log, newest first. */
export const listRequests = query({
  name: 'usage.listRequests',
  input: z.strictObject({
    key_id: id.optional(),
    tenant_id: id.optional(),
    outcome: outcome.optional(),
    verdict: z.enum(COUNTED_VERDICTS).optional(),
    ...timeRange,
    ...pageFields,
  }),
  output: pageOf(requestView),
  access: adminsAndPortalUsers,
  async run(context, input) {
    const { db, now, settings } = context;
    // Apply the retention period exactly, however long ago the log was last pruned.
    const from = Math.max(input.from?.getTime() ?? 0, now.getTime() - settings.requestLog.retentionMs);
    const filters = [
      await findUsageScope(context, input),
      { id: { gte: firstIdAt(from), lt: input.to && firstIdAt(input.to.getTime()) } },
      input.outcome ? withVerdict(VERDICTS_OF[input.outcome]) : {},
      input.verdict ? withVerdict([input.verdict]) : {},
    ];
    const page = await paginate(
      input,
      ({ where, ...rest }) => db.loggedRequest.findMany({ ...rest, where: { AND: [...filters, where] } }),
      (row: Row) => row,
    );
    const labels = await labelsOf(
      db,
      page.items.map((row) => row.keyId),
    );
    const charges = await chargesOf(db, page.items);
    const toView = ({ at, keyId, tenantId, userAgent, durationMs, verdict, ...row }: Row): RequestView => ({
      ...row,
      at: at.toISOString(),
      key_id: keyId,
      key_name: labels.get(keyId)?.key_name ?? null,
      key_prefix: labels.get(keyId)?.key_prefix ?? null,
      tenant_id: tenantId,
      allowed: outcomeOf(verdict) !== 'refused',
      verdict: verdict as CountedVerdict,
      user_agent: userAgent,
      duration_ms: durationMs,
      units: outcomeOf(verdict) === 'refused' ? 0 : (charges.get(row.id) ?? row.units),
    });
    return { ...page, items: page.items.map(toView) };
  },
});

/** The log has what was reserved. What was charged in the end is copied into it only when the reservation is deleted. */
async function chargesOf(db: Reader, rows: Row[]): Promise<Map<string, number | null>> {
  const reservations = await db.reservation.findMany({
    where: { id: { in: rows.map((row) => row.id) } },
    select: { id: true, charged: true },
  });
  return new Map(reservations.map((reservation) => [reservation.id, reservation.charged]));
}

/** Filtering on `reason` lets PostgreSQL use the small partial index of the requests that have one. */
function withVerdict(verdicts: string[]): Prisma.LoggedRequestWhereInput {
  return { verdict: { in: verdicts }, ...(!verdicts.includes('VALID') && { reason: { not: null } }) };
}
