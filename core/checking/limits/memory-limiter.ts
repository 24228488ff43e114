import type { RuntimeParts } from '@/core/base/runtime-parts';
import type { UsageRecorder } from '@/core/checking/metering/usage-recorder';
import type { Quota } from '@/core/checking/verification/key-record';
import { type Account, Accounts } from './accounts';
import { BUDGET_PERIODS } from './budget-periods';
import { type BudgetCounter, Budgets, resetOf } from './budgets';
import { calendarAt, type Periods } from './calendar';
import { balanceOf, Charge, type Funds } from './charge';
import { heldIn, withHold } from './holds';
import { type ChargeRequest, rateCostOf } from './charge-request';
import { accountIdOf, type Limited, type Limiter, rateLimitsInForce } from './limiter';
import { RateBuckets } from './rate-buckets';
import { withdrawalMs } from './withdrawals';

/** Counts in this process's memory, which is exact for as long as there is one process. */
export class MemoryLimiter implements Limiter {
  private readonly buckets = new RateBuckets();
  readonly accounts: Accounts;
  readonly budgets: Budgets;

  constructor(
    private readonly parts: RuntimeParts,
    usage: UsageRecorder,
  ) {
    this.accounts = new Accounts(parts, usage.journal, false);
    this.budgets = new Budgets(parts, usage.journal, false);
  }

  async prepare({ quota, budget, timeZone }: Limited, now: number): Promise<void> {
    const { accounts, budgets } = this;
    const { month, periods } = calendarAt(now, timeZone);
    await Promise.all([
      quota && !accounts.find(quota.ownerId, month.label) && accounts.load(quota.ownerId, month.label, now),
      budget && !budgets.find(budget.id, periods) && budgets.load(budget.id, periods, now),
    ]);
  }

  charge(key: Limited, request: ChargeRequest): Charge | null {
    const { now, withPlan, oldestSlot } = request;
    const calendar = calendarAt(now, key.timeZone);
    const quota = withPlan ? key.quota : null;
    const budget = withPlan ? key.budget : null;
    const account = quota && this.accounts.find(quota.ownerId, calendar.month.label);
    const counter = budget && this.budgets.find(budget.id, calendar.periods);
    if (account === undefined || counter === undefined) return null;

    const charge = new Charge();
    const limits = rateLimitsInForce(key, withPlan);
    const { ownerRateLimits } = key;
    const bucket = limits.length > 0 ? this.buckets.get(key.bucketId) : null;
    const shared = withPlan && ownerRateLimits.length > 0 ? this.buckets.get(accountIdOf(key)) : null;
    const tick = (bucket ?? shared) ? this.parts.clock.monotonic() : 0;
    const rateCost = rateCostOf(request);
    bucket?.check(charge, limits, false, rateCost, tick);
    shared?.check(charge, ownerRateLimits, true, rateCost, tick);

    const budgetUsed = counter ? (counter.used[BUDGET_PERIODS.indexOf(budget.period)] ?? 0) : 0;
    const budgetHeld = counter ? heldIn(counter.holds, oldestSlot) : 0;
    const budgetReset = budget && resetOf(budget.period, calendar);
    if (budget) charge.checkBudget(budget, request, budgetUsed, budgetHeld, budgetReset);
    const funds = account && fundsOf(account, quota, request);
    if (funds) charge.checkQuota(quota, request, funds, calendar.month);

    charge.spend(request, quota, funds?.used ?? 0);
    if (!charge.refusal && rateCost > 0 && !request.dryRun) {
      bucket?.spend(rateCost, tick, withPlan, charge.wouldRefuse && limits);
      shared?.spend(rateCost, tick, withPlan, charge.wouldRefuse && ownerRateLimits);
    }
    if (!charge.refusal && !request.dryRun) {
      if (account) this.updateAccount(account, quota, request, charge);
      if (counter) updateBudget(counter, request, charge, calendar.periods);
    }

    bucket?.report(charge, limits, tick, now);
    shared?.report(charge, ownerRateLimits, tick, now);
    if (budget) charge.reportBudget(budget, request, budgetUsed, budgetHeld, budgetReset);
    if (funds) charge.reportQuota(quota, request, funds, calendar.month);
    return charge;
  }

  sweep(): void {
    const { clock } = this.parts;
    this.buckets.sweep(clock.monotonic());
    this.accounts.sweep(clock.now());
    this.budgets.sweep(clock.now());
  }

  private updateAccount(account: Account, quota: Quota, request: ChargeRequest, charge: Charge): void {
    const { hold, now, cost, oldestSlot } = request;
    account.quota.used = Math.max(0, account.quota.used + charge.units - charge.fromCredits);
    account.credits = Math.max(0, account.credits + charge.fromCredits);
    account.touchedAt = now;
    if (hold) account.holds = withHold(account.holds, hold.slot, charge.heldChange(request), oldestSlot);
    if (request.action === 'withdraw')
      account.withdrawing = { total: quota.withdrawn + cost, until: now + withdrawalMs(this.parts.settings) };
  }
}

function fundsOf(account: Account, quota: Quota, request: ChargeRequest): Funds {
  const { withdrawing, credits, holds } = account;
  const total = withdrawing && request.now < withdrawing.until ? withdrawing.total : 0;
  return {
    used: account.quota.used,
    balance: balanceOf(quota, request, credits, total),
    held: heldIn(holds, request.oldestSlot),
  };
}

function updateBudget(
  counter: BudgetCounter,
  request: ChargeRequest,
  charge: Charge,
  periods: Periods,
): void {
  const { hold, now, oldestSlot } = request;
  const { used } = counter;
  for (let at = 0; at < used.length; at++) {
    // A refund gives nothing to a period that began after the request.
    if (charge.units > 0 || counter.periods[at] === periods[at])
      used[at] = Math.max(0, (used[at] ?? 0) + charge.units);
  }
  counter.touchedAt = now;
  if (hold) counter.holds = withHold(counter.holds, hold.slot, charge.heldChange(request), oldestSlot);
}
