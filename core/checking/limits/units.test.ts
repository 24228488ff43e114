import { describe, expect, test } from 'vitest';
import { DAY, HOUR } from '@/core/base/clock';
import { toVerdictView } from '@/core/checking/verification/verdict-view';
import { createApi } from '@/core/resources/apis/create-api';
import { rotateKey } from '@/core/resources/keys/rotate-key';
import { tryKey } from '@/core/resources/keys/try-key';
import { updateKey } from '@/core/resources/keys/update-key';
import { updatePlan } from '@/core/resources/plans/update-plan';
import { createTenant } from '@/core/resources/tenants/create-tenant';
import { listRequests } from '@/core/workflows/usage/list-requests';
import { tally, times, unique } from '@/test/support/basics';
import { customerOn, reserve, spendAll } from '@/test/support/charging';
import { outcome, startNode } from '@/test/support/node';
import { NARROW_ACL, startRedis } from '@/test/support/redis';

describe.each(['memory', 'Redis'])('counted in %s', async (store) => {
  const redis = store === 'Redis' ? await startRedis({ acl: NARROW_ACL }) : undefined;
  // A cache of one key evicts all the time, which must never reset a counter.
  const node = await startNode({ cacheSize: 1, redis });
  const verdict = async (key, facts?) => toVerdictView(await node.verify(key, facts));
  const restarted = async () => {
    await node.runtime.usage.write();
    await redis?.cli('flushall');
    return startNode({ databaseUrl: node.databaseUrl, clock: node.clock, redis });
  };

  test('one request may take from both the quota and the credits', async () => {
    const { key, balance } = await customerOn(node, { credits: 100, plan: { requests_per_month: 10 } });
    expect(await verdict(key, { cost: 8 })).toMatchObject({
      quota: { remaining: 2 },
      credits: { remaining: 100 },
    });
    expect(await verdict(key, { cost: 7 })).toMatchObject({
      quota: { remaining: 0 },
      credits: { remaining: 95 },
    });
    expect(await balance()).toBe(95);
  });

  test('a route’s cost is one request to a rate limit, and a free route works with nothing left', async () => {
    const routes = [
      { path: '/dear', cost: 9 },
      { path: '/free', cost: 0 },
    ];
    const { slug: api } = await node.run(createApi, { slug: unique('api'), routes });
    const { key } = await customerOn(node, { credits: 9, key: { rate_limit_max: 3 } });
    const codes = [];
    for (const path of ['/dear', '/dear', '/free', '/free', '/free'])
      codes.push(await node.check(key, { api, method: 'GET', path }));
    expect(codes).toEqual(['VALID', 'QUOTA_EXCEEDED', 'VALID', 'VALID', 'RATE_LIMITED']);
  });

  test('a larger plan gives its whole difference, because credits did not use up any quota', async () => {
    const { key, plan_id } = await customerOn(node, { credits: 5, plan: { requests_per_month: 10 } });
    expect(await spendAll(node, key)).toBe(15);
    await node.run(updatePlan, { id: plan_id, requests_per_month: 30 });
    expect(await spendAll(await restarted(), key)).toBe(20);
  });

  test.each([{ requests_per_month: null }, { requests_per_month: 1, watch_only: true }])(
    'credits are not touched on the plan %o',
    async (plan) => {
      const { key, balance } = await customerOn(node, { credits: 3, plan });
      expect(await verdict(key, { cost: 50 })).toMatchObject({ valid: true, credits: { remaining: 3 } });
      expect(await balance()).toBe(3);
    },
  );

  test('an owner who has nothing to do with credits gets none of their fields', async () => {
    const { key } = await customerOn(node, { plan: { requests_per_month: 5 } });
    expect(await verdict(key)).toMatchObject({ credits: null, budget: null, external_id: null });
  });

  test('a withdrawal cannot take what is spent or held, even before that is written', async () => {
    const { key, grant, balance } = await customerOn(node, { credits: 100 });
    await node.verify(key, { cost: 30 });
    await reserve(node, key, 50);
    await expect(grant(-21)).rejects.toThrow('20 are available');
    expect(await grant(-20)).toMatchObject({ balance: 50 });
    expect([await node.check(key), await balance()]).toEqual(['QUOTA_EXCEEDED', 50]);
  });

  test('a withdrawal that races with spending never leaves a debt', async () => {
    for (let round = 0; round < 5; round++) {
      const { key, grant, balance } = await customerOn(node, { credits: 400 });
      const [withdrawal, ...spent] = await Promise.all([
        outcome(grant(-200)),
        spendAll(node, key),
        spendAll(node, key),
      ]);
      expect([spent[0] + spent[1], await balance()]).toEqual([withdrawal === 'OK' ? 200 : 400, 0]);
    }
  });

  test('credits that a withdrawal has set aside cannot be spent, and come back if it fails', async () => {
    const { key, user_id } = await customerOn(node, { credits: 10 });
    await node.runtime.checker.prepareWithdrawal(user_id, 6);
    expect(await spendAll(node, key)).toBe(4);
    node.clock.advance(HOUR);
    expect(await spendAll(node, key)).toBe(6);
  });

  test('all of an owner’s keys share the plan’s owner rate limit, new ones too', async () => {
    const plan = { requests_per_month: null, rate_limit_per_minute: 8, owner_rate_limit_per_minute: 10 };
    const { key, user_id } = await customerOn(node, { plan });
    expect(tally(await times(20, () => node.check(key))).VALID).toBe(8);
    const another = await node.createKey({ user_id });
    expect(tally(await times(20, () => node.check(another))).VALID).toBe(2);
    expect(await verdict(another)).toMatchObject({
      code: 'RATE_LIMITED',
      message: 'This account’s keys are over the rate limit that they share.',
      rate_limit: { limit: 10, remaining: 0 },
      retry_after: expect.any(Number),
    });
    expect(await node.check((await customerOn(node, { plan })).key)).toBe('VALID');
  });

  test.each([
    ['day', '2031-01-01T18:30:00.000Z'],
    ['week', '2031-01-05T18:30:00.000Z'],
    ['month', '2031-01-31T18:30:00.000Z'],
  ])('a budget for a %s resets at midnight in the tenant’s time zone', async (period, reset_at) => {
    node.clock.set('2030-12-31T18:30:00Z');
    const { id: tenant_id } = await node.run(createTenant, {
      name: unique('tenant'),
      time_zone: 'Asia/Kolkata',
    });
    const key = await node.createKey({ tenant_id, budget: { limit: 3, period } });
    expect(await verdict(key, { cost: 3 })).toMatchObject({ budget: { limit: 3, remaining: 0, reset_at } });
    node.clock.set(new Date(Date.parse(reset_at) - 2000).toISOString());
    expect(await verdict(key)).toMatchObject({ code: 'QUOTA_EXCEEDED', reason: 'budget', retry_after: 2 });
    expect(await (await restarted()).check(key)).toBe('QUOTA_EXCEEDED');
    node.clock.set(reset_at);
    expect(await spendAll(node, key)).toBe(3);
  });

  test('neither rotating a key nor changing its budget’s period gives anything back', async () => {
    const key = await node.createKey({ tenant_id: null, budget: { limit: 10, period: 'day' } });
    await node.verify(key, { cost: 4 });
    node.clock.advance(DAY);
    await node.verify(key, { cost: 3 });
    const successor = await node.run(rotateKey, { id: key.id });
    await node.run(updateKey, { id: successor.id, budget: { limit: 9, period: 'lifetime' } });
    expect(await spendAll(node, successor)).toBe(2);
    await node.run(updateKey, { id: successor.id, budget: { limit: 9, period: 'day' } });
    expect(await spendAll(await restarted(), successor)).toBe(4);
  });

  test('calls to Keyward’s own routes, and trials, spend nothing', async () => {
    const key = await node.createKey({ scopes: ['admin'], budget: { limit: 2, period: 'lifetime' } });
    await times(3, () => node.keyActor(key));
    for (const facts of [{ cost: 2 }, { reserve: 2 }]) {
      const trial = await node.run(tryKey, { key: key.plaintext_key, ...facts });
      expect([trial.code, trial.reservation_id]).toEqual(['VALID', undefined]);
    }
    expect(await spendAll(node, key)).toBe(2);
    expect(await outcome(node.keyActor(key))).toBe('OK');
  });

  const quota = { plan: { requests_per_month: 1000 } };
  const budget = (period) => ({ ...quota, key: { budget: { limit: 500, period } } });
  const rate = { ...quota, key: { rate_limit_max: 500 } };
  test.each([
    [
      quota,
      800,
      300,
      'quota',
      true,
      'This request needs 300 units, but this month’s quota has only 200 left.',
    ],
    [
      quota,
      0,
      1001,
      'quota',
      false,
      'This request needs 1,001 units, which is more than the whole monthly quota of 1,000.',
    ],
    [
      { credits: 500 },
      300,
      300,
      'credits',
      false,
      'This request needs 300 units, but this account has only 200 left.',
    ],
    [{}, 0, 1, 'credits', false, 'This account has no credits left.'],
    [
      { ...quota, credits: 5 },
      1005,
      1,
      'credits',
      true,
      'This month’s quota is used up, and this account has no credits left.',
    ],
    [
      budget('week'),
      300,
      300,
      'budget',
      true,
      'This request needs 300 units, but this key’s weekly budget has only 200 left.',
    ],
    [
      budget('lifetime'),
      300,
      300,
      'budget',
      false,
      'This request needs 300 units, but this key’s lifetime budget has only 200 left.',
    ],
    [
      budget('day'),
      0,
      501,
      'budget',
      false,
      'This request needs 501 units, which is more than this key’s daily budget of 500.',
    ],
    [
      rate,
      300,
      300,
      undefined,
      true,
      'This request needs 300 units, but this key’s rate limit has only 200 left.',
    ],
    [
      rate,
      0,
      501,
      undefined,
      false,
      'This request needs 501 units, which is more than this key’s whole rate limit of 500.',
    ],
  ])(
    'a refusal says what is true, in the log too: case %#',
    async (terms, spent, cost, reason, mayRetry, message) => {
      const { key } = await customerOn(node, terms);
      await node.verify(key, { cost: spent });
      const refusal = await verdict(key, { cost });
      expect([
        refusal.valid,
        refusal.reason,
        'retry_after' in JSON.parse(JSON.stringify(refusal)),
        refusal.message,
      ]).toEqual([false, reason, mayRetry, message]);
      await node.runtime.usage.flush();
      const { items } = await node.run(listRequests, { key_id: key.id, outcome: 'refused' });
      expect(items).toMatchObject([{ reason: message, units: 0 }]);
    },
  );

  test('a request is not told to retry if one of the limits that it exceeds will never have room', async () => {
    const { key } = await customerOn(node, { credits: 1, key: { rate_limit_max: 1 } });
    await node.check(key);
    expect(await node.verify(key)).toMatchObject({ code: 'QUOTA_EXCEEDED', retryAfterSeconds: undefined });
  });

  test('a paused key is suspended with a reason, until it is resumed', async () => {
    const key = await node.createKey();
    await node.run(updateKey, { id: key.id, paused: true });
    expect(await verdict(key)).toMatchObject({
      code: 'SUSPENDED',
      reason: 'paused',
      message: 'This key is paused.',
    });
    await node.run(updateKey, { id: key.id, paused: false });
    expect(await node.check(key)).toBe('VALID');
  });
});
