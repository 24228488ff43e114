import { DAY } from '@/core/base/clock';
import { invalidField } from '@/core/base/errors';
import { timeRange } from '@/core/base/input/time-range';

export const recentRangeFields = {
  from: timeRange.from.describe(
    'Includes hours that begin at or after this time. The default is the last 30 days in UTC.',
  ),
  to: timeRange.to.describe('Includes hours that begin before this time. The default is now.'),
};

/** Fills in the defaults of `recentRangeFields`. */
export function recentRange(
  input: { from?: Date | undefined; to?: Date | undefined },
  now: Date,
): { from: Date; to: Date } {
  const to = input.to ?? new Date(now.getTime() + 1);
  const from = input.from ?? new Date((Math.ceil(to.getTime() / DAY) - 30) * DAY);
  if (from >= to) throw invalidField('from', 'This must be before `to`, which is now by default.');
  return { from, to };
}
