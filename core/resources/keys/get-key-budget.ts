import { z } from 'zod';
import { DAY } from '@/core/base/clock';
import { byId, timestamp } from '@/core/base/input/fields';
import { BUDGET_PERIODS } from '@/core/checking/limits/budget-periods';
import { resetOf } from '@/core/checking/limits/budgets';
import { calendarAt } from '@/core/checking/limits/calendar';
import { adminsAndPortalUsers } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';
import { findVisibleKey } from './helpers/key-access';
import { budgetOf } from './helpers/key-budget';
import { budgetView } from './helpers/key-view';

const budgetStatus = budgetView.extend({
  used: z.int().describe('The units spent in this period, by all the keys that share the budget.'),
  reset_at: timestamp.nullable().describe('When the next period begins. Null for a lifetime budget.'),
});

export type BudgetStatus = z.output<typeof budgetStatus>;

/** Reads the spending that has been rolled up, which is a few seconds behind what the limiter enforces. */
export const getKeyBudget = query({
  name: 'keys.getBudget',
  input: byId,
  output: z.object({ budget: budgetStatus.nullable().describe('Null if the key has no budget.') }),
  access: adminsAndPortalUsers,
  async run(context, { id }) {
    const { db, now } = context;
    const key = await findVisibleKey(context, { id });
    const budget = budgetOf(key);
    if (!budget || !key.budgetId) return { budget: null };
    const { period } = budget;
    const usage = await db.budgetUsage.findUnique({ where: { budgetId: key.budgetId } });
    const tenant = key.tenantId ? await db.tenant.findUnique({ where: { id: key.tenantId } }) : null;
    const calendar = calendarAt(now.getTime(), tenant?.timeZone ?? 'UTC');
    const resetAt = resetOf(period, calendar);
    // The row's sums are those of the periods around its last day with any spending. A lifetime has no first day.
    const firstDay = calendar.periods[BUDGET_PERIODS.indexOf(period)] ?? -Infinity;
    const used = usage && usage.day.getTime() >= firstDay * DAY ? Number(usage[`${period}Used`]) : 0;
    return {
      budget: { ...budget, used, reset_at: resetAt === null ? null : new Date(resetAt).toISOString() },
    };
  },
});
