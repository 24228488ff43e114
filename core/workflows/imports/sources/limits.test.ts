import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '@/core/base/clock';
import { parseDuration } from '@/core/base/input/duration';
import { createKeyInput } from '@/core/resources/keys/helpers/key-schemas';
import { Losses } from '../helpers/losses';
import { ForeignRow } from './foreign-row';
import { fitLimits } from './limits';

const PERIODS = { day: DAY, week: 7 * DAY, month: 30 * DAY };

const limit = fc.record({
  max: fc.oneof(fc.integer({ min: 1, max: 200 }), fc.integer({ min: 1, max: 10_000_000 })),
  windowMs: fc.constantFrom(100, SECOND, 7 * SECOND, MINUTE, HOUR, DAY, 7 * DAY, 30 * DAY, 365 * DAY),
});

test('fitted limits are valid, and allow no more in any of the old windows unless a loss is named', () => {
  const lossless = [];
  fc.assert(
    fc.property(fc.array(limit, { minLength: 1, maxLength: 4 }), (limits) => {
      const row = new ForeignRow([], { losses: new Losses() });
      const { rate_limit_max, rate_limit_window, budget_limit, budget_period } = fitLimits(row, limits);
      expect(createKeyInput.safeParse({ rate_limit_max, rate_limit_window }).error).toBeUndefined();
      if (row.losses.length > 0) return;
      lossless.push(limits.length);
      for (const { max, windowMs } of limits) {
        const byRate = rate_limit_max
          ? rate_limit_max * Math.ceil(windowMs / parseDuration(rate_limit_window))
          : Infinity;
        const byBudget = budget_limit
          ? budget_limit * Math.ceil(windowMs / PERIODS[budget_period])
          : Infinity;
        expect(Math.min(byRate, byBudget)).toBeLessThanOrEqual(max);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(lossless.filter((count) => count > 1).length).toBeGreaterThan(100);
});
