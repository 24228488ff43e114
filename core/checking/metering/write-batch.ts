import type { Sql } from '@/core/base/database/types';
import {
  KEPT_MS,
  RESERVATION_COLUMNS,
  RESERVATION_FIELDS,
  RESERVATION_VALUES,
} from '@/core/checking/reservations/stored-reservations';
import { API_COUNT_COLUMNS } from './apis/api-columns';

/** Used in place of a tenant's id for the totals of all tenants. */
export const WHOLE_INSTANCE = '00000000-0000-0000-0000-000000000000';

/** The value for `extra_units`, from rows that are grouped by their verdict. */
export const EXTRA_UNITS = `CASE WHEN verdict = 'VALID' THEN sum(units) - sum(count) ELSE 0 END`;

/** What one node has counted since its previous batch. */
export interface UsageBatch {
  writerId: string;
  number: number;
  /** How many tallies the batch holds, which tells the other nodes how busy this one is. */
  tallies: number;
  /** A JSON array of rows from `toCountRows`. */
  counts: Buffer;
  /** A JSON array of rows from `toSpendingRows`. */
  spending: Buffer;
  /** A JSON array of `StoredReservation`s. */
  reservations: Buffer;
  /** JSON arrays of rows from `ApiTallies`. */
  apiCounts: Buffer;
  apiOwners: Buffer;
}

/**
 * Appends a batch in one statement. It updates no row for a key or an owner, so its cost hardly depends on how many
 * of them are in use. Writing the same batch twice has no effect, so it can be sent again if the response was lost.
 * Reservations and the tenants' totals are written in sorted order, so that two nodes cannot deadlock.
 */
export async function writeBatch(sql: Sql, batch: UsageBatch, now: number): Promise<void> {
  await sql(
    `WITH fresh AS (
       INSERT INTO usage_writers (id, last_batch, tallies, written_at) VALUES ($1, $2, $3, now())
       ON CONFLICT (id) DO UPDATE
       SET last_batch = excluded.last_batch, tallies = excluded.tallies, written_at = excluded.written_at
       WHERE usage_writers.last_batch < excluded.last_batch
       RETURNING 1
     ), spent AS (
       INSERT INTO pending_spending (writer_id, month, day, hour, owner_ids, budget_ids, requests, units, credits)
       SELECT $1, month, day, to_timestamp(hour / 1000), owner_ids, budget_ids, requests, units, credits
       FROM fresh, json_to_recordset($5::json) AS given (
         month text, day date, hour bigint, owner_ids uuid[], budget_ids uuid[], requests int[], units bigint[], credits bigint[])
     ), reserved AS (
       -- One may have been settled already. If that was long ago, its row may be gone, and must not come back as open.
       INSERT INTO reservations (${RESERVATION_COLUMNS})
       SELECT ${RESERVATION_VALUES} FROM fresh, json_to_recordset($6::json) AS given (${RESERVATION_FIELDS})
       WHERE "expiresAt" > $7 ORDER BY id
       ON CONFLICT (id) DO NOTHING
     ), by_route AS (
       INSERT INTO pending_api_counts (${API_COUNT_COLUMNS})
       SELECT api, to_timestamp(hour / 1000), tenant_id, route, requests, refused, units, statuses, latencies, total_ms, max_ms
       FROM fresh, json_to_recordset($8::json) AS given (
         api text, hour bigint, tenant_id uuid, route text, requests bigint, refused bigint, units bigint,
         statuses bigint[], latencies bigint[], total_ms float8, max_ms float8)
     ), by_owner AS (
       INSERT INTO pending_api_owners (shard, day, apis, api_numbers, owner_ids, requests, errors, units)
       SELECT shard, date_trunc('day', to_timestamp(hour / 1000), 'UTC'), apis, api_numbers, owner_ids, requests, errors, units
       FROM fresh, json_to_recordset($9::json) AS given (
         shard int, hour bigint, apis text[], api_numbers int[], owner_ids uuid[], requests int[], errors int[], units bigint[])
     ), counted AS (
       INSERT INTO pending_counts (shard, hour, verdict, management, key_ids, tenant_ids, counts, logged, units,
                                   first_ms, last_ms, ips, user_agent_numbers, user_agents)
       SELECT shard, to_timestamp(hour / 1000), verdict, management, key_ids, tenant_ids, counts, logged, units,
              first_ms, last_ms, ips, user_agent_numbers, user_agents
       FROM fresh, json_to_recordset($4::json) AS given (
         shard int, hour bigint, verdict text, management boolean, key_ids uuid[], tenant_ids uuid[], counts int[],
         logged int[], units bigint[], first_ms int[], last_ms int[], ips text[], user_agent_numbers int[], user_agents text[])
       RETURNING hour, verdict, management, tenant_ids, counts, logged, units
     ), by_tenant AS (
       -- A server's verify key is used once for each key that it checks, so management calls would double the traffic.
       SELECT tenant_id, hour, verdict, sum(count) AS count, sum(logged) AS logged, sum(units) AS units
       FROM (SELECT hour, verdict, unnest(tenant_ids) AS tenant_id, unnest(counts) AS count, unnest(logged) AS logged,
                    unnest(units) AS units
             FROM counted WHERE NOT management) tallies
       GROUP BY 1, 2, 3
     )
     INSERT INTO usage_totals AS t (scope_id, hour, verdict, count, logged, extra_units)
     SELECT scope_id, hour, verdict, sum(count), sum(logged), ${EXTRA_UNITS}
     FROM by_tenant, unnest(ARRAY[tenant_id, '${WHOLE_INSTANCE}']) AS scope_id
     WHERE scope_id IS NOT NULL
     GROUP BY 1, 2, 3 ORDER BY 1, 2, 3
     ON CONFLICT (scope_id, hour, verdict)
       DO UPDATE SET count = t.count + excluded.count, logged = t.logged + excluded.logged,
         extra_units = t.extra_units + excluded.extra_units`,
    [
      batch.writerId,
      batch.number,
      batch.tallies,
      batch.counts,
      batch.spending,
      batch.reservations,
      now - KEPT_MS,
      batch.apiCounts,
      batch.apiOwners,
    ],
  );
}
