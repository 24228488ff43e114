import type { Budget, Quota, RateLimit } from '@/core/checking/verification/key-record';
import type { BudgetPeriod } from './budget-periods';
import { type ChargeRequest, enforcedLimit, needsUnits } from './charge-request';
import type { Month } from './month';

export type LimitCode = 'QUOTA_EXCEEDED' | 'RATE_LIMITED';

/** Which limit a request exceeded, and by how much. `left` is without the units that reservations hold. */
export type Excess = { cost: number; limit: number; left: number; held: number } & (
  | { kind: 'rate' | 'owner_rate'; windowMs: number }
  | { kind: 'quota' | 'credits' }
  | { kind: 'budget'; period: BudgetPeriod }
);

/** A key's current state against an enforced limit. `resetAt` is when `remaining` next increases. */
export interface LimitStatus {
  limit: number;
  remaining: number;
  resetAt: number;
}

/** A lifetime budget never resets. */
export type BudgetStatus = Omit<LimitStatus, 'resetAt'> & { resetAt: number | null };

/** An owner's counters before a charge. */
export interface Funds {
  /** What was spent from this month's quota. */
  used: number;
  balance: number;
  held: number;
}

/**
 * The result of checking one request against its limits. Both limiters pass their counters through it, first to check
 * them and then to report them, so they cannot disagree on the rules.
 */
export class Charge {
  refusal: LimitCode | null = null;
  /** The verdict that a watch-only limit would have given to a request that was allowed. */
  wouldRefuse: LimitCode | null = null;
  excess: Excess | null = null;
  rateLimit: LimitStatus | null = null;
  quota: LimitStatus | null = null;
  /** The credits that are neither spent nor held. Null for an owner who has nothing to do with credits. */
  credits: number | null = null;
  budget: BudgetStatus | null = null;
  /** The units that were spent, and the part of them that was paid with credits. Both are negative for a refund. */
  units = 0;
  fromCredits = 0;
  /** The owner's counters. Only a withdrawal keeps them. */
  funds: Funds | null = null;
  /** Infinity if waiting will not help, or if only reservations are in the way, which may or may not free enough. */
  private waitMs = 0;

  get retryAfterSeconds(): number | undefined {
    return this.refusal && this.waitMs < Infinity ? Math.max(1, Math.ceil(this.waitMs / 1000)) : undefined;
  }

  /** `waitMs` is how long it will be until the limit has room, or zero if it has room now. */
  checkRate(limit: RateLimit, ofOwner: boolean, cost: number, used: number, waitMs: number): void {
    if (waitMs === 0) return;
    const kind = ofOwner ? 'owner_rate' : 'rate';
    const { max, windowMs } = limit;
    const excess = { kind, windowMs, cost, limit: max, left: Math.max(0, max - used), held: 0 } as const;
    this.exceed('RATE_LIMITED', excess, limit.watchOnly, cost > max ? Infinity : waitMs);
  }

  /** `resetAt` is null for a lifetime budget. */
  checkBudget(
    budget: Budget,
    request: ChargeRequest,
    used: number,
    held: number,
    resetAt: number | null,
  ): void {
    const { cost, now } = request;
    const { limit, period } = budget;
    const left = limit - used - held;
    if (cost <= left || !needsUnits(request)) return;
    const mustReset = resetAt !== null && cost <= limit && cost > left + held;
    const waitMs = mustReset ? resetAt - now : Infinity;
    const excess = { kind: 'budget', period, cost, limit, left: Math.max(0, left), held } as const;
    this.exceed('QUOTA_EXCEEDED', excess, false, waitMs);
  }

  /** A debt takes nothing from the next month's quota. It is paid from the next grant. */
  checkQuota(quota: Quota, request: ChargeRequest, funds: Funds, month: Month): void {
    const { cost, now, action } = request;
    const { limit, watchOnly } = quota;
    if (action === 'withdraw') return this.checkWithdrawal(quota, cost, funds);
    if (limit === null || !needsUnits(request)) return;
    const credits = watchOnly ? 0 : Math.max(0, funds.balance);
    const held = watchOnly ? 0 : funds.held;
    const left = Math.max(0, limit - funds.used) + credits - held;
    if (cost <= left) return;
    const kind = !watchOnly && (quota.granted > 0 || limit === 0) ? 'credits' : 'quota';
    const waitMs = limit > 0 && cost <= limit + credits && cost > left + held ? month.end - now : Infinity;
    const excess = { kind, cost, limit, left: Math.max(0, left), held } as const;
    this.exceed('QUOTA_EXCEEDED', excess, watchOnly, waitMs);
  }

  /** Call this after the checks. It decides what is spent, and from where. */
  spend(request: ChargeRequest, quota: Quota | null, quotaUsed: number): void {
    const { action, cost, withPlan, dryRun, fromCredits = 0 } = request;
    if (action === 'refund') [this.units, this.fromCredits] = [-cost, -fromCredits];
    if (this.refusal || dryRun || !withPlan || (action !== 'spend' && action !== 'settle')) return;
    const limit = enforcedLimit(quota);
    this.units = cost;
    this.fromCredits = limit === null ? 0 : Math.max(0, cost - Math.max(0, limit - quotaUsed));
  }

  /** How the units that are held change with this charge. */
  heldChange({ action, hold, dryRun }: ChargeRequest): number {
    if (!hold || dryRun || this.refusal) return 0;
    return action === 'settle' ? -hold.units : hold.units;
  }

  /** Of the enforced rate limits, the one with the least left is reported. */
  reportRateLimit({ max, watchOnly }: RateLimit, used: number, resetAt: number): void {
    const remaining = Math.max(0, max - used);
    if (!watchOnly && remaining < (this.rateLimit?.remaining ?? Infinity))
      this.rateLimit = { limit: max, remaining, resetAt };
  }

  /** `used` and `held` are from before the charge. */
  reportBudget(
    { limit }: Budget,
    request: ChargeRequest,
    used: number,
    held: number,
    resetAt: number | null,
  ): void {
    const remaining = Math.max(0, limit - used - this.units - held - this.heldChange(request));
    this.budget = { limit, remaining, resetAt };
  }

  reportQuota(quota: Quota, request: ChargeRequest, before: Funds, month: Month): void {
    const limit = enforcedLimit(quota);
    const held = before.held + this.heldChange(request);
    const left = limit === null ? Infinity : Math.max(0, limit - before.used - this.units + this.fromCredits);
    const balance = before.balance - this.fromCredits;
    if (limit !== null) this.quota = { limit, remaining: Math.max(0, left - held), resetAt: month.end };
    if (quota.granted > 0 || limit === 0 || (limit !== null && balance !== 0))
      this.credits = balance - Math.max(0, held - left);
  }

  private checkWithdrawal(quota: Quota, cost: number, funds: Funds): void {
    const quotaLeft = Math.max(0, (enforcedLimit(quota) ?? Infinity) - funds.used);
    const held = Math.max(0, funds.held - quotaLeft);
    this.funds = { ...funds, held };
    if (cost > funds.balance - held) this.refusal = 'QUOTA_EXCEEDED';
  }

  /** If several limits are exceeded, the last one sets the verdict and the longest wait is used. */
  private exceed(code: LimitCode, excess: Excess, watchOnly: boolean, waitMs: number): void {
    if (!watchOnly || !this.refusal) this.excess = excess;
    if (!watchOnly) {
      this.refusal = code;
      this.waitMs = Math.max(this.waitMs, waitMs);
    }
    this.wouldRefuse = this.refusal ? null : code;
  }
}

/**
 * A node may not know of a withdrawal yet. `withdrawing` is the total that will have been withdrawn once it does, which a
 * new withdrawal ignores because it reads the true total.
 */
export function balanceOf(
  quota: Quota,
  { action }: ChargeRequest,
  spent: number,
  withdrawing: number,
): number {
  return quota.granted - Math.max(quota.withdrawn, action === 'withdraw' ? 0 : withdrawing) - spent;
}
