import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Tab } from './tab';

const price = fc.oneof(
  fc.record({ cost: fc.nat(20) }),
  fc.record({ reserve: fc.integer({ min: 1, max: 20 }) }),
);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

test('any checks of one request take the highest price once, and settle to the final cost', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(price, { minLength: 1, maxLength: 6 }),
      fc.nat(40),
      async (prices, finalCost) => {
        const [paid, held] = [[], []];
        const client = {
          verify: async ({ cost }) => (paid.push(cost), { valid: true }),
          reserve: async ({ reserve }) => ({ valid: true, reservation_id: held.push(reserve) - 1 }),
          settle() {},
        };
        const tab = new Tab();
        // Nothing waits for the checks, so the cost is named while they are under way.
        for (const each of prices) tab.verify(client, { key: 'key', ...each });
        const shares = await tab.close(finalCost);

        const highest = (list) => Math.max(0, ...list.map(({ cost, reserve }) => cost ?? reserve));
        const first = prices.findIndex(({ reserve }) => reserve);
        const least = first === -1 ? 0 : highest(prices.slice(0, first)) + 1;
        expect(sum(paid) + sum(held)).toBe(Math.max(highest(prices), least));
        expect(shares.map((share) => share.reservation_id)).toEqual(held.map((_, index) => index));
        const total = sum(paid) + sum(shares.map((share) => share.cost));
        expect(total).toBe(first === -1 ? sum(paid) : Math.max(sum(paid), finalCost));
        if (finalCost <= highest(prices))
          expect(shares.filter(({ cost }, index) => cost > held[index])).toEqual([]);
      },
    ),
  );
});
