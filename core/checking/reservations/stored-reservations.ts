import { DAY } from '@/core/base/clock';
import type { Sql } from '@/core/base/database/types';
import type { Reservation } from './reservation';

/** How long after its time-out a reservation is remembered, so that settling it again gives the same answer. */
export const KEPT_MS = DAY;

export interface StoredReservation extends Reservation {
  accountId: string;
}

/** The columns of `reservations` that are given by a JSON array of `StoredReservation`s, and how to select them from it. */
export const RESERVATION_COLUMNS = 'id, key_id, account_id, budget_id, units, quota_limit, expires_at';
export const RESERVATION_VALUES = `id, "keyId", "accountId", "budgetId", units, "quotaLimit", to_timestamp("expiresAt" / 1000)`;
export const RESERVATION_FIELDS = `id uuid, "keyId" uuid, "accountId" uuid, "budgetId" uuid, units int, "quotaLimit" bigint, "expiresAt" float8`;

export interface Claim extends StoredReservation {
  cost: number;
}

export interface ClaimResult {
  charged: number;
  /** True for the one claim, of all on any node, that set `charged`. Only that one may spend it. */
  isFirst: boolean;
}

const CLAIM = {
  name: 'claim reservations',
  text: `INSERT INTO reservations AS r (${RESERVATION_COLUMNS}, charged, claim_id)
     SELECT ${RESERVATION_VALUES}, cost, $2 FROM json_to_recordset($1::json) AS given (${RESERVATION_FIELDS}, cost int) ORDER BY id
     ON CONFLICT (id) DO UPDATE
       SET charged = coalesce(r.charged, excluded.charged), claim_id = coalesce(r.claim_id, excluded.claim_id)
     RETURNING id, charged, claim_id = $2 AS "isFirst"`,
};

/**
 * Records what these reservations cost, unless that is already decided. Calling it again with the same `claimId` gives the same
 * results. Rows are written in sorted order, so that two nodes cannot deadlock.
 */
export async function claimReservations(
  sql: Sql,
  claims: readonly Claim[],
  claimId: string,
): Promise<ClaimResult[]> {
  const earliest = new Map(claims.toReversed().map((claim) => [claim.id, claim]));
  const rows = await sql<ClaimResult & { id: string }>(CLAIM, [
    JSON.stringify([...earliest.values()]),
    claimId,
  ]);
  const byId = new Map(rows.map((row) => [row.id, row]));
  return claims.map((claim) => {
    const { charged = claim.cost, isFirst = false } = byId.get(claim.id) ?? {};
    return { charged, isFirst: isFirst && earliest.get(claim.id) === claim };
  });
}

/** Corrects what the request log shows for a reservation that was charged more after it had timed out. */
export async function raiseCharged(sql: Sql, id: string, cost: number): Promise<void> {
  await sql('UPDATE reservations SET charged = $2 WHERE id = $1', [id, cost]);
}

/** Returns the reservations that were not settled in time, oldest first. */
export function readTimedOut(sql: Sql, now: number, limit: number): Promise<StoredReservation[]> {
  return sql(
    `SELECT id, key_id AS "keyId", account_id AS "accountId", budget_id AS "budgetId", units,
            quota_limit::float8 AS "quotaLimit", (extract(epoch FROM expires_at) * 1000)::float8 AS "expiresAt"
     FROM reservations WHERE charged IS NULL AND expires_at <= $1 ORDER BY expires_at LIMIT $2`,
    [new Date(now), limit],
  );
}
