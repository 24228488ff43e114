import type { Database } from '../database/types';

export interface UsageBatch {
  writerId: string;
  number: number;
  /** `hour` is in hours since the epoch. */
  counts: { key_id: string; hour: number; verdict: string; count: number }[];
  spending: { owner_id: string; month: string; used: number }[];
}

/**
 * Adds a batch in one statement. A batch that was already written changes nothing, so one whose answer was
 * lost can be sent again. Rows are written in order, so that two nodes cannot deadlock.
 */
export async function writeUsageBatch(db: Database, batch: UsageBatch): Promise<void> {
  await db.$executeRaw`
    WITH fresh AS (
      INSERT INTO usage_writers (id, last_batch, written_at) VALUES (${batch.writerId}::uuid, ${batch.number}, now())
      ON CONFLICT (id) DO UPDATE SET last_batch = excluded.last_batch, written_at = excluded.written_at
      WHERE usage_writers.last_batch < excluded.last_batch
      RETURNING 1
    ), counted AS (
      INSERT INTO usage_counts (key_id, hour, verdict, count)
      SELECT key_id, to_timestamp(hour * 3600), verdict, count
      FROM fresh, json_to_recordset(${JSON.stringify(batch.counts)}::json)
        AS given (key_id uuid, hour bigint, verdict text, count bigint)
      ORDER BY 1, 2, 3
      ON CONFLICT (key_id, hour, verdict) DO UPDATE SET count = usage_counts.count + excluded.count
    )
    INSERT INTO quota_usage (owner_id, month, used)
    SELECT owner_id, month, sum(used)
    FROM fresh, json_to_recordset(${JSON.stringify(batch.spending)}::json)
      AS given (owner_id uuid, month text, used bigint)
    GROUP BY 1, 2 ORDER BY 1, 2
    ON CONFLICT (owner_id, month) DO UPDATE SET used = quota_usage.used + excluded.used`;
}

/** Returns the keys that it left for later because someone is changing them: a revoke never waits on this. */
export async function writeLastUsed(db: Database, times: Map<string, number>): Promise<Set<string>> {
  const given = JSON.stringify(Array.from(times, ([id, ms]) => ({ id, ms })));
  const busy = await db.$queryRaw<{ id: string }[]>`
    WITH given AS (
      SELECT id, to_timestamp(ms / 1000.0) AS at FROM json_to_recordset(${given}::json) AS given (id uuid, ms bigint)
    ), free AS (
      SELECT k.id, given.at FROM api_keys k JOIN given USING (id) FOR NO KEY UPDATE OF k SKIP LOCKED
    ), written AS (
      UPDATE api_keys k SET last_used_at = greatest(k.last_used_at, free.at) FROM free WHERE k.id = free.id
    )
    SELECT id FROM given EXCEPT SELECT id FROM free`;
  return new Set(busy.map(({ id }) => id));
}
