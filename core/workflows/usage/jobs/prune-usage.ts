import { DAY, HOUR } from '@/core/base/clock';
import { firstIdAt } from '@/core/checking/metering/request-ids';
import type { Runtime } from '@/core/runtime';

export const MAX_IP_ADDRESSES_KEPT = 1000;

const ROWS_AT_A_TIME = 10_000;

/**
 * Deletes usage data that is past its retention period, in small steps so that no lock is held for long. Any
 * node may run this at any time. `signal` stops it early.
 */
export async function pruneUsage({ db, clock, settings }: Runtime, signal?: AbortSignal): Promise<void> {
  const now = clock.now();
  const firstRequest = firstIdAt(now - settings.requestLog.retentionMs);
  const oldest = new Date(now - settings.usageRetentionMs);
  const firstHour = new Date(Math.floor(oldest.getTime() / HOUR) * HOUR);
  const firstDay = new Date(Math.floor(oldest.getTime() / DAY) * DAY);
  const yesterday = new Date((Math.floor(now / DAY) - 1) * DAY);
  // Owners' usage goes a month at a time, so that a month's total is either right or absent. The day of margin keeps a
  // month until it is past the retention period in every time zone.
  const firstMonth = `${new Date(oldest.getTime() - DAY).toISOString().slice(0, 7)}-01`;
  const steps = [
    () => db.$executeRaw`
      DELETE FROM logged_requests WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM logged_requests WHERE id < ${firstRequest}::uuid ORDER BY id LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED))`,
    () => db.$executeRaw`
      DELETE FROM usage_counts WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM usage_counts WHERE hour < ${firstHour} ORDER BY hour LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED))`,
    () => db.$executeRaw`
      DELETE FROM usage_totals WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM usage_totals WHERE hour < ${firstHour} LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED))`,
    () => db.$executeRaw`
      DELETE FROM api_counts WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM api_counts WHERE hour < ${firstHour} ORDER BY hour LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED))`,
    () => db.$executeRaw`
      DELETE FROM api_owner_counts WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM api_owner_counts WHERE day < ${firstDay} ORDER BY day LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED))`,
    () => db.$executeRaw`
      DELETE FROM owner_usage WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM owner_usage WHERE day < ${firstMonth}::text::date AND is_reported
        ORDER BY day LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED))`,
    () => db.$executeRaw`
      DELETE FROM usage_days WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM usage_days WHERE day < ${yesterday} LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED))`,
    () => db.$executeRaw`
      DELETE FROM key_addresses WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM key_addresses WHERE last_seen_at < ${oldest} LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED))`,
    // IP addresses with an allowed request are kept first, so that a flood of refused ones cannot push them
    // out.
    () => db.$executeRaw`
      DELETE FROM key_addresses WHERE ctid = ANY (ARRAY(
        SELECT ctid FROM key_addresses WHERE ctid = ANY (ARRAY(
          SELECT surplus.ctid
          FROM (SELECT key_id FROM key_addresses GROUP BY 1 HAVING count(*) > ${MAX_IP_ADDRESSES_KEPT}) crowded,
          LATERAL (SELECT ctid FROM key_addresses WHERE key_id = crowded.key_id
                   ORDER BY allowed DESC, last_seen_at DESC OFFSET ${MAX_IP_ADDRESSES_KEPT}) surplus
          LIMIT ${ROWS_AT_A_TIME})) FOR UPDATE SKIP LOCKED))`,
  ];
  for (const step of steps) {
    for (let deleted = ROWS_AT_A_TIME; deleted === ROWS_AT_A_TIME && !signal?.aborted;)
      deleted = await step();
  }
}
