import type { Quota } from '@/core/checking/verification/key-record';

/**
 * - `spend` takes the cost from every limit or from none.
 * - `reserve` holds the cost.
 * - `settle` releases a hold and spends the cost, whatever is left.
 * - `refund` gives back what a `spend` took, except from rate limits. Its `now` is the time of that `spend`.
 * - `withdraw` sets that many credits aside, if they are neither spent nor held, until the nodes learn of their withdrawal.
 * - `repair` makes Redis take its holds from the database. It has no cost.
 */
export type Action = 'spend' | 'reserve' | 'settle' | 'refund' | 'withdraw' | 'repair';

export interface ChargeRequest {
  action: Action;
  /** If true, the limits are checked but nothing is spent or held. */
  dryRun?: boolean;
  now: number;
  cost: number;
  /** What it counts as against rate limits, if that is not its cost. */
  rateCost?: number | undefined;
  /** For `refund`: the part of the cost that was paid with credits. */
  fromCredits?: number | undefined;
  /** False for a call to Keyward's own routes, which is subject only to the key's own rate limit. */
  withPlan: boolean;
  /** For `reserve` and `settle`. The owner holds it even without a quota, in case one is enforced before it is settled. */
  hold?: { slot: number; units: number } | undefined;
  /** Holds in earlier slots no longer count. */
  oldestSlot: number;
}

export function rateCostOf({ action, cost, rateCost }: ChargeRequest): number {
  if (action === 'refund') return 0;
  return action === 'reserve' ? 1 : (rateCost ?? cost);
}

/** Whether a limit on units may refuse it. */
export function needsUnits({ action, cost }: ChargeRequest): boolean {
  return cost > 0 && action !== 'settle' && action !== 'refund';
}

/** The quota beyond which requests need credits, or null if there is none or it is only watched. */
export function enforcedLimit(quota: Quota | null): number | null {
  return quota && !quota.watchOnly ? quota.limit : null;
}
