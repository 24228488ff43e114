import { describe, expect, test } from 'vitest';
import { DAY } from '@/core/base/clock';
import { listOwnerUsage } from '@/core/workflows/usage/list-owner-usage';
import { tally, times } from '@/test/support/basics';
import { customerOn, spendAll } from '@/test/support/charging';
import { canCount } from '@/test/support/limits';
import { startNode, testClock } from '@/test/support/node';
import { startRedis } from '@/test/support/redis';

const ALLOWANCES = {
  quota: { plan: { requests_per_month: 10 } },
  credits: { credits: 10 },
  'quota and credits': { credits: 7, plan: { requests_per_month: 3 } },
  budget: { plan: { requests_per_month: null }, key: { budget: { limit: 10, period: 'day' } } },
};

describe.each(['memory', 'Redis'])('counted in %s', async (store) => {
  const redis = store === 'Redis' ? await startRedis() : undefined;
  const clock = testClock('2030-06-10T12:00:00Z');
  const node = await startNode({ redis, clock });
  const other = redis ? await startNode({ databaseUrl: node.databaseUrl, redis, clock }) : node;
  const open = async (key, cost, on = node) => (await on.verify(key, { cost, atGateway: true })).openCharge;

  test.each(Object.keys(ALLOWANCES))(
    'a refund gives back %s, also for a node that saw it spent',
    async (kind) => {
      const { key, user_id } = await customerOn(node, ALLOWANCES[kind]);
      const failed = await open(key, 8);
      expect([await other.check(key, { cost: 3 }), await other.check(key)]).toEqual([
        'QUOTA_EXCEEDED',
        'VALID',
      ]);
      await failed.refund();
      expect(await spendAll(other, key)).toBe(9);

      await Promise.all([node, other].map(({ runtime }) => runtime.usage.write()));
      const [usage] = (await node.run(listOwnerUsage, { user_id })).items;
      expect(usage).toMatchObject({ requests: 11, units: 10, credits: ALLOWANCES[kind].credits ?? 0 });
    },
  );

  test('requests that fail and succeed at once spend exactly what there is', async () => {
    const { key, balance } = await customerOn(node, { credits: 25, plan: { requests_per_month: 15 } });
    const attempt = async (at) => {
      const charge = await open(key, 1, at % 2 ? node : other);
      if (!charge) return 'refused';
      await new Promise(setImmediate);
      if (at % 3 === 0) return (charge.keep(), 'kept');
      return (await charge.refund(), 'refunded');
    };
    const outcomes = [];
    for (let round = 0; round < 8; round++) outcomes.push(...(await times(30, attempt)));
    expect(tally(outcomes).refunded).toBeGreaterThan(40);
    expect(tally(outcomes).kept + (await spendAll(node, key))).toBe(40);
    await other.runtime.usage.write();
    expect(await balance()).toBe(0);
  });

  test('a refunded request still counts against a rate limit', async () => {
    const { key } = await customerOn(node, { credits: 5, key: { rate_limit_max: 2 } });
    for (let count = 0; count < 2; count++) await (await open(key)).refund();
    expect(await node.verify(key)).toMatchObject({ code: 'RATE_LIMITED', credits: 5 });
  });

  test('a refund gives nothing to a period that began after the request', async () => {
    const { key } = await customerOn(node, ALLOWANCES.budget);
    const failed = await open(key, 6);
    clock.advance(DAY);
    await node.check(key, { cost: 7 });
    await failed.refund();
    expect(await spendAll(node, key)).toBe(3);
  });

  if (redis)
    test.each(Object.keys(ALLOWANCES))(
      'a refund of %s does not hide that Redis lost later spending',
      async (kind) => {
        const { key } = await customerOn(node, ALLOWANCES[kind]);
        await (await open(key, 10)).refund();
        await redis.cli('save');
        await node.check(key, { cost: 6 });
        await node.runtime.usage.write();
        await redis.kill().then(redis.start);
        for (const each of [node, other]) await expect.poll(() => canCount(each)).toBe('OK');
        expect(await spendAll(other, key)).toBe(4);
      },
    );
});
