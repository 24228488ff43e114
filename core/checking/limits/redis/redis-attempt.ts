import { DAY } from '@/core/base/clock';
import type { Account, QuotaCounter } from '../accounts';
import { BUDGET_PERIODS } from '../budget-periods';
import { type BudgetCounter, LIFETIME, resetOf } from '../budgets';
import type { Calendar } from '../calendar';
import { balanceOf, Charge } from '../charge';
import { type ChargeRequest, enforcedLimit, rateCostOf } from '../charge-request';
import { type Limited, rateLimitsInForce } from '../limiter';
import type { RateLimit } from '@/core/checking/verification/key-record';
import type { RedisCharge, ScriptBudget, ScriptLimits, ScriptReply } from './charge-script';

const NO_LIMITS: readonly RateLimit[] = [];

interface Sending {
  /** What the names of all of this owner's keys in Redis begin with. */
  prefix: string;
  /** The time of sending, which is later than the request's if it had to wait for the database. */
  wall: number;
  /** The monotonic time. */
  tick: number;
  windowTime: number | false;
  withdrawalMs: number;
}

/** One charge on its way to Redis and back, with this node's lower bounds for the counters that it needs. */
export class RedisAttempt {
  private readonly limits: readonly RateLimit[];
  private readonly ownerLimits: readonly RateLimit[];
  /** The account may move on to another month before the reply arrives. */
  private readonly quotaCounter: QuotaCounter | null;

  constructor(
    private readonly key: Limited,
    private readonly request: ChargeRequest,
    private readonly calendar: Calendar,
    private readonly account: Account | null,
    private readonly budgetCounter: BudgetCounter | null,
  ) {
    const isRefund = request.action === 'refund';
    this.limits = isRefund ? NO_LIMITS : rateLimitsInForce(key, request.withPlan);
    this.ownerLimits = request.withPlan && !isRefund ? key.ownerRateLimits : NO_LIMITS;
    this.quotaCounter = account && account.quota;
  }

  private get usesAccount(): boolean {
    const { quota } = this.key;
    const { hold, action } = this.request;
    return (
      enforcedLimit(quota) !== null || (quota?.granted ?? 0) > 0 || hold !== undefined || action === 'repair'
    );
  }

  toScript({ prefix, wall, tick, windowTime, withdrawalMs }: Sending): RedisCharge {
    const { key, request, calendar, account, quotaCounter, limits, ownerLimits } = this;
    const { action, cost, now, hold } = request;
    const quota = account && key.quota;
    const enforced = enforcedLimit(quota);
    const usesAccount = quota && this.usesAccount;
    const isStored = tick < (quotaCounter?.freshUntil ?? 0);
    const budget = this.budgetToScript(tick);

    const keys: string[] = [];
    if (limits.length > 0) keys.push(`${prefix}:rate:${key.bucketId}`);
    if (ownerLimits.length > 0) keys.push(`${prefix}:rate`);
    if (quota) keys.push(`${prefix}:quota:${calendar.month.label}`);
    if (usesAccount) keys.push(`${prefix}:account`);
    if (budget) keys.push(`${prefix}:budget:${key.budget?.id ?? ''}`);
    return {
      keys,
      request: [
        action,
        request.dryRun ?? false,
        cost,
        rateCostOf(request),
        request.withPlan,
        windowTime,
        limitsToScript(limits),
        limitsToScript(ownerLimits),
        quotaCounter
          ? [
              Math.ceil(calendar.month.end - now) + DAY,
              enforced ?? false,
              quotaCounter.used,
              quotaCounter.written,
              isStored,
            ]
          : false,
        usesAccount
          ? [
              quota.granted,
              quota.withdrawn,
              account.credits,
              account.writtenCredits,
              isStored && [account.holds, account.quota.readAt],
            ]
          : false,
        budget,
        wall,
        request.oldestSlot,
        hold ? [hold.slot, hold.units] : false,
        action === 'withdraw' && withdrawalMs,
        request.fromCredits ?? 0,
      ],
    };
  }

  /** Explains what the script decided. */
  toCharge(reply: ScriptReply): Charge {
    const { key, request, calendar, limits } = this;
    const [used = 0, spent = 0, held = 0, withdrawing = 0, budgetUsed = 0, , budgetHeld = 0, ...rates] =
      reply;
    const charge = new Charge();
    for (const [index, limit] of [...limits, ...this.ownerLimits].entries()) {
      const [waitMs = 0, rateUsed = 0, resetMs = 0] = rates.slice(3 * index);
      charge.checkRate(limit, index >= limits.length, rateCostOf(request), rateUsed, waitMs);
      charge.reportRateLimit(limit, rateUsed, request.now + resetMs);
    }
    const quota = this.account && key.quota;
    const budget = this.budgetCounter && key.budget;
    const budgetReset = budget && resetOf(budget.period, calendar);
    const funds = quota && { used, held, balance: balanceOf(quota, request, spent, withdrawing) };
    if (budget) charge.checkBudget(budget, request, budgetUsed, budgetHeld, budgetReset);
    if (funds) charge.checkQuota(quota, request, funds, calendar.month);
    charge.spend(request, quota, used);
    if (budget) charge.reportBudget(budget, request, budgetUsed, budgetHeld, budgetReset);
    if (funds) charge.reportQuota(quota, request, funds, calendar.month);
    return charge;
  }

  /** Moves this node's lower bounds to where the charge has left the counters. */
  confirm([used = 0, spent = 0, , , , lifetime = 0]: ScriptReply, { units, fromCredits }: Charge): void {
    const { account, quotaCounter, budgetCounter } = this;
    const move = units < 0 ? Math.min : Math.max;
    if (account && quotaCounter) {
      // Without an account in Redis, nothing would tell this node that another had lowered the counter with a refund.
      if (this.usesAccount)
        quotaCounter.used = move(quotaCounter.used, Math.max(0, used + units - fromCredits));
      if (fromCredits < 0 || units >= 0)
        account.credits = move(account.credits, Math.max(0, spent + fromCredits));
      if (units > 0) account.touchedAt = this.request.now;
    }
    if (!budgetCounter) return;
    budgetCounter.used[LIFETIME] = move(budgetCounter.used[LIFETIME] ?? 0, Math.max(0, lifetime + units));
    if (units > 0) budgetCounter.touchedAt = this.request.now;
  }

  /** What was read from the database may be used only once, whether or not Redis answered. */
  markSent(mustReadAgain: boolean): void {
    for (const reading of [this.quotaCounter, this.budgetCounter]) {
      if (!reading) continue;
      reading.freshUntil = 0;
      if (mustReadAgain) reading.epoch = null;
    }
  }

  private budgetToScript(tick: number): ScriptBudget | false {
    const { budgetCounter: counter, key, calendar } = this;
    if (!counter || !key.budget) return false;
    return [
      key.budget.limit,
      BUDGET_PERIODS.indexOf(key.budget.period),
      calendar.periods,
      counter.used[LIFETIME] ?? 0,
      counter.written,
      tick < counter.freshUntil && [counter.holds, counter.readAt, counter.periods, counter.used],
    ];
  }
}

function limitsToScript(limits: readonly RateLimit[]): ScriptLimits | false {
  return (
    limits.length > 0 &&
    limits.map(({ max, windowMs, fromPlan, watchOnly }) => [max, windowMs, fromPlan, watchOnly])
  );
}
