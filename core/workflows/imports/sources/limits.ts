import { DAY, SECOND } from '@/core/base/clock';
import { type BudgetPeriod, MAX_UNITS } from '@/core/checking/limits/budget-periods';
import { BadRow, type Cells } from '../rows/cells';
import type { ForeignRow } from './foreign-row';

/** At most `max` requests in each window. `remaining` is what is left of the current one, if that is known. */
export interface Limit {
  max: number;
  windowMs: number;
  remaining?: number | undefined;
}

/** A number of uses, which may be set back to `refill.amount` at intervals. */
export interface Credits {
  remaining: number;
  refill?: { amount: number; everyMs: number } | undefined;
}

export const MONTH = 30 * DAY;

const RATE_LIMIT = { max: 100_000, minWindowMs: SECOND, maxWindowMs: 31 * DAY };

/** A key has one rate limit and one budget. This fits another system's limits into those, and records what is lost. */
export function fitLimits(row: ForeignRow, given: Limit[], credits?: Credits): Cells {
  if (given.some(({ windowMs }) => !(windowMs > 0)))
    throw new BadRow(null, 'A limit’s window must be above zero.');
  if (given.some(({ max }) => max <= 0)) return { budget_remaining: 0 };

  const limits = withoutImplied(given);
  const asBudget = credits
    ? undefined
    : limits.findLast(
        (limit) =>
          periodOf(limit.windowMs) && (limits.length > 1 || limit.remaining !== undefined || !fits(limit)),
      );
  const rates = limits.filter((limit) => limit !== asBudget);
  if (rates.length > 1) {
    row.lose(
      'extra_rate_limits',
      'A key has one rate limit and one budget. Of its other limits, the one with the longest window is kept, so it can send larger bursts than before.',
    );
  }
  const budget = asBudget && {
    remaining: asBudget.remaining ?? asBudget.max,
    refill: { amount: asBudget.max, everyMs: asBudget.windowMs },
  };
  return { ...rateCells(row, rates.at(-1)), ...budgetCells(row, credits ?? budget) };
}

/** Sorts the limits by their window, and drops each that a key could never reach under another. */
function withoutImplied(limits: Limit[]): Limit[] {
  const implies = (one: Limit, other: Limit): boolean =>
    one.max * Math.ceil(other.windowMs / one.windowMs) <= Math.min(other.max, other.remaining ?? Infinity);
  let kept: Limit[] = [];
  for (const limit of limits) {
    if (kept.some((earlier) => implies(earlier, limit))) continue;
    kept = [...kept.filter((earlier) => !implies(limit, earlier)), limit];
  }
  return kept.sort((a, b) => a.windowMs - b.windowMs);
}

function fits({ max, windowMs }: Limit): boolean {
  const { minWindowMs, maxWindowMs } = RATE_LIMIT;
  return max >= 1 && max <= RATE_LIMIT.max && windowMs >= minWindowMs && windowMs <= maxWindowMs;
}

function rateCells(row: ForeignRow, limit: Limit | undefined): Cells {
  if (!limit) return {};
  let { max, windowMs } = limit;
  if (!fits(limit)) {
    row.lose(
      'scaled_rate_limits',
      'A rate limit allows 1 to 100,000 requests in 1 second to 31 days. One outside that range is scaled to the nearest average rate within it.',
    );
    const wanted = (windowMs * clamp(max, 1, RATE_LIMIT.max)) / max;
    windowMs = clamp(Math.ceil(wanted), RATE_LIMIT.minWindowMs, RATE_LIMIT.maxWindowMs);
    max = clamp((max * windowMs) / limit.windowMs, 1, RATE_LIMIT.max);
  }
  if (limit.remaining !== undefined && limit.remaining < limit.max)
    row.lose(
      'used_quota',
      'A quota that is not daily, weekly or monthly becomes a rate limit, and starts again from zero.',
    );
  return { rate_limit_max: Math.floor(max), rate_limit_window: `${Math.ceil(windowMs)} ms` };
}

function budgetCells(row: ForeignRow, credits: Credits | undefined): Cells {
  if (!credits) return {};
  const { refill } = credits;
  const remaining = clamp(Math.floor(credits.remaining), 0, MAX_UNITS);
  const period = refill && periodOf(refill.everyMs);
  if (!refill) return { budget_remaining: remaining };
  if (!period || refill.amount < 1) {
    row.lose(
      'refills',
      'A budget renews each day, week or month. With another interval, the key keeps the credits that it has left, and gets no more.',
    );
    return { budget_remaining: remaining };
  }
  const limit = Math.min(Math.floor(refill.amount), MAX_UNITS);
  if (remaining > limit)
    row.lose(
      'extra_credits',
      'The key has more credits than a refill gives. It keeps the amount of one refill.',
    );
  return { budget_limit: limit, budget_period: period, budget_remaining: Math.min(remaining, limit) };
}

/** Months are 30.4 days long on average, so an interval of 31 days would renew too often. */
function periodOf(ms: number): BudgetPeriod | undefined {
  if (ms === DAY) return 'day';
  if (ms === 7 * DAY) return 'week';
  return ms >= 28 * DAY && ms <= 30.5 * DAY ? 'month' : undefined;
}

function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}
