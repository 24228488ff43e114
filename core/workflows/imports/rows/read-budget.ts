import { integer } from '@/core/base/input/fields';
import { checkInput } from '@/core/base/input/parse-input';
import { MAX_UNITS } from '@/core/checking/limits/budget-periods';
import type { Budget } from '@/core/resources/keys/helpers/key-budget';
import { createKeyInput } from '@/core/resources/keys/helpers/key-schemas';
import { asInteger, BadRow, type Cells } from './cells';

/** `used` is what the key has already spent in the current period. */
export type RowBudget = Budget & { used?: number };

const units = integer(0, MAX_UNITS);

/** Credits that are never refilled become a lifetime budget. */
export function readBudget(cells: Cells): RowBudget | undefined {
  const budget = readLimit(cells);
  if (cells.budget_remaining === undefined) return budget;
  const checked = checkInput(units, asInteger(cells.budget_remaining));
  if (checked.problems) throw new BadRow('budget_remaining', checked.problems[0]?.message ?? '');
  // A budget's limit is at least 1, so no credits are one credit that has been spent.
  const { limit, period } = budget ?? { limit: Math.max(1, checked.value), period: 'lifetime' };
  return { limit, period, used: Math.max(0, limit - checked.value) };
}

function readLimit({ budget_limit: limit, budget_period: period }: Cells): Budget | undefined {
  if (limit === undefined && period === undefined) return undefined;
  if (limit === undefined || period === undefined) {
    const given = limit === undefined ? 'budget_period' : 'budget_limit';
    throw new BadRow(
      given,
      `A budget needs both budget_limit and budget_period. To import without it, ignore the column with the columns option: "${given}=ignore".`,
    );
  }
  const checked = checkInput(createKeyInput.shape.budget, {
    limit: asInteger(limit),
    period: typeof period === 'string' ? period.toLowerCase() : period,
  });
  if (!checked.problems) return checked.value ?? undefined;
  const [{ field, message } = { field: '', message: '' }] = checked.problems;
  throw new BadRow(field.startsWith('period') ? 'budget_period' : 'budget_limit', message);
}
