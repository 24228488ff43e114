import type { Sql } from '@/core/base/database/types';
import { API_COUNT_COLUMNS, API_COUNT_SUMS, API_OWNER_ELEMENTS, eachElement } from '../apis/api-columns';

/** Either statement takes a few tenths of a second for this many rows. A row of owners has up to about 125 tallies. */
const ROWS_AT_A_TIME = { counts: 10_000, owners: 1000 };

const added = (element: string): string => `c.${element} + excluded.${element}`;

/**
 * Moves some pending counts of APIs into `api_counts`, in one statement, and returns whether more may be left. Rows are
 * locked and written in sorted order, so that two nodes cannot deadlock.
 */
export async function rollUpApiCounts(sql: Sql): Promise<boolean> {
  const [{ rows }] = (await sql(
    `WITH taken AS (
       DELETE FROM pending_api_counts WHERE id = ANY (ARRAY(
         SELECT id FROM pending_api_counts ORDER BY written_at, id LIMIT $1 FOR UPDATE))
       RETURNING *
     ), written AS (
       INSERT INTO api_counts AS c (${API_COUNT_COLUMNS})
       SELECT api, hour, tenant_id, route, ${API_COUNT_SUMS} FROM taken GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4
       ON CONFLICT (api, hour, tenant_id, route) DO UPDATE SET
         ${['requests', 'refused', 'units', 'total_ms'].map((column) => `${column} = ${added(column)}`).join(', ')},
         statuses = ${eachElement('statuses', added)}, latencies = ${eachElement('latencies', added)},
         max_ms = greatest(c.max_ms, excluded.max_ms)
     )
     SELECT count(*)::int AS rows FROM taken`,
    [ROWS_AT_A_TIME.counts],
  )) as [{ rows: number }];
  return rows === ROWS_AT_A_TIME.counts;
}

/** Does the same for owners' counts. It takes one shard, or all of them if `shard` is null. */
export async function rollUpApiOwners(sql: Sql, shard: number | null): Promise<boolean> {
  const [{ rows }] = (await sql(
    `WITH taken AS (
       DELETE FROM pending_api_owners WHERE id = ANY (ARRAY(
         SELECT id FROM pending_api_owners WHERE $1::int IS NULL OR shard = $1
         ORDER BY shard, written_at, id LIMIT $2 FOR UPDATE))
       RETURNING *
     ), written AS (
       INSERT INTO api_owner_counts AS c (day, api, owner_id, requests, errors, units)
       SELECT day, api, owner_id, sum(requests), sum(errors), sum(units)
       FROM (SELECT ${API_OWNER_ELEMENTS} FROM taken) elements GROUP BY 1, 2, 3 ORDER BY 1, 2, 3
       ON CONFLICT (day, api, owner_id) DO UPDATE SET
         ${['requests', 'errors', 'units'].map((column) => `${column} = ${added(column)}`).join(', ')}
     )
     SELECT count(*)::int AS rows FROM taken`,
    [shard, ROWS_AT_A_TIME.owners],
  )) as [{ rows: number }];
  return rows === ROWS_AT_A_TIME.owners;
}
