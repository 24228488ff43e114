import { batchReads } from '@/core/base/database/batch-reads';
import type { SpendingTotals } from '@/core/checking/metering/roll-up/spending';
import { BUDGET_PERIODS, type BudgetPeriod } from './budget-periods';
import type { Calendar, Periods } from './calendar';
import { type Counter, CounterCache, type Reading } from './counter-cache';
import type { Holds } from './holds';
import { type BudgetName, readBudgets } from './stored-counters';

export const LIFETIME = BUDGET_PERIODS.indexOf('lifetime');

/** All periods are counted, whichever the budget has, so that changing it resets nothing. */
export interface BudgetCounter extends Counter, Reading {
  periods: Periods;
  /** In the order of `BUDGET_PERIODS`. */
  used: number[];
  /** The lifetime total that the database is known to have, which no refund can lower. */
  written: number;
  holds: Holds;
}

/** What the keys that share each budget have spent and hold. */
export class Budgets extends CounterCache<BudgetCounter> {
  readonly readStored = batchReads((wanted: readonly BudgetName[]) =>
    readBudgets(this.parts.sql, wanted, this.writerToSkip(wanted.map(({ id }) => id))),
  );

  /** Returns the counter, after it has begun any new period. It never goes back to an earlier one. */
  find(id: string, periods: Periods): BudgetCounter | undefined {
    const counter = this.counters.get(id);
    if (!counter || periods[0] <= counter.periods[0]) return counter;
    for (const [at, period] of periods.entries())
      if (period > (counter.periods[at] ?? 0)) counter.used[at] = 0;
    counter.periods = periods;
    return counter;
  }

  load(id: string, periods: Periods, now: number, epoch = 0): Promise<void> {
    return this.once(`${id} ${epoch}`, async () => {
      const { writtenUpTo } = this.journal;
      const { used, holds } = await this.readStored({ id, periods });
      const known = this.counters.get(id);
      if (known && !this.mirrorsRedis) return;
      // As with credits, a higher count from Redis is kept only if the read may have missed this node's own spending.
      const lifetime = known && known.touchedAt >= writtenUpTo ? (known.used[LIFETIME] ?? 0) : 0;
      const unwritten = Math.max(0, lifetime - (used[LIFETIME] ?? 0));
      this.counters.set(id, {
        periods,
        used: used.map((units) => units + unwritten),
        written: used[LIFETIME] ?? 0,
        holds,
        touchedAt: now,
        epoch,
        readAt: now,
        freshUntil: this.freshUntil(),
      });
    });
  }

  learn({ budgets }: SpendingTotals): void {
    for (const [id, lifetime] of budgets) {
      const counter = this.counters.get(id);
      if (!counter) continue;
      counter.used[LIFETIME] = Math.max(counter.used[LIFETIME] ?? 0, lifetime);
      counter.written = Math.max(counter.written, lifetime);
    }
  }
}

/** Null for a lifetime budget. */
export function resetOf(period: BudgetPeriod, { ends }: Calendar): number | null {
  return ends[BUDGET_PERIODS.indexOf(period)] ?? null;
}
