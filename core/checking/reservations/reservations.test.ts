import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '@/core/base/clock';
import { revokeKey } from '@/core/resources/keys/revoke-key';
import { updatePlan } from '@/core/resources/plans/update-plan';
import { updateTenant } from '@/core/resources/tenants/update-tenant';
import { deleteUser } from '@/core/resources/users/delete-user';
import { pruneReservations } from '@/core/workflows/usage/jobs/prune-reservations';
import { listOwnerUsage } from '@/core/workflows/usage/list-owner-usage';
import { listRequests } from '@/core/workflows/usage/list-requests';
import { times } from '@/test/support/basics';
import { customerOn, reserve, settle, spendAll } from '@/test/support/charging';
import { outcome, startNode } from '@/test/support/node';
import { startRedis } from '@/test/support/redis';
import { Reservations } from './reservations';

describe.each(['memory', 'Redis'])('held in %s', async (store) => {
  const redis = store === 'Redis' ? await startRedis() : undefined;
  const node = await startNode({ redis });
  const { clock, runtime } = node;
  const another = () => startNode({ databaseUrl: node.databaseUrl, clock, redis });

  test.each([
    [70, 70],
    [5, 20],
  ])(
    'a response of %i units that outlasts its reservation of 20 is charged %i in all',
    async (cost, charged) => {
      const { key, balance } = await customerOn(node, { credits: 100 });
      const { openCharge } = await node.verify(key, { reserve: 20, atGateway: true });
      await runtime.usage.write();
      clock.advance(16 * MINUTE);
      await runtime.reservations.chargeTimedOut();
      await openCharge.settle(cost);
      openCharge.log(200, 16 * MINUTE);
      expect([await balance(), await spendAll(node, key)]).toEqual([100 - charged, 100 - charged]);
      await runtime.usage.write();
      expect((await node.run(listRequests, { key_id: key.id, limit: 1000 })).items.at(-1)).toMatchObject({
        units: charged,
      });
    },
  );

  test('a reservation holds its units from the credits and the budget, and is one request to a rate limit', async () => {
    const { key, balance } = await customerOn(node, {
      credits: 100,
      key: { rate_limit_max: 5, budget: { limit: 80, period: 'day' } },
    });
    const verdict = await node.verify(key, { reserve: 60 });
    expect(verdict).toMatchObject({ credits: 40, budget: { remaining: 20 }, rateLimit: { remaining: 4 } });
    expect(await node.verify(key, { reserve: 21 })).toMatchObject({
      code: 'QUOTA_EXCEEDED',
      reservationId: undefined,
    });
    expect(await settle(node, verdict.reservationId, 25)).toBe(25);
    expect(await node.verify(key, { cost: 0 })).toMatchObject({
      credits: 75,
      budget: { remaining: 55 },
      rateLimit: { remaining: 4 },
    });
    expect(await balance()).toBe(75);
  });

  test('the quota is used before credits, in whichever order reservations are settled', async () => {
    const { key, balance } = await customerOn(node, { credits: 10, plan: { requests_per_month: 10 } });
    const [first, second] = [await reserve(node, key, 10), await reserve(node, key, 10)];
    await settle(node, second, 10);
    await settle(node, first, 2);
    expect(await balance()).toBe(8);
  });

  test('a cost above its reservation is charged in full, and the debt is paid from the next grant', async () => {
    const { key, balance, grant } = await customerOn(node, { credits: 10 });
    expect(await settle(node, await reserve(node, key, 4), 25)).toBe(25);
    expect(await node.verify(key)).toMatchObject({ code: 'QUOTA_EXCEEDED', credits: -15 });
    await grant(18);
    expect([await spendAll(node, key), await balance()]).toEqual([3, 0]);
  });

  test('a service key’s excess stays in its tenant’s quota, since a tenant has no credits', async () => {
    const { plan_id } = await customerOn(node, { plan: { requests_per_month: 10 } });
    const { id } = await node.createTenant();
    await node.run(updateTenant, { id, default_plan_id: plan_id });
    const key = await node.createKey({ tenant_id: id });
    await settle(node, await reserve(node, key, 4), 25);
    expect(await node.verify(key)).toMatchObject({ code: 'QUOTA_EXCEEDED', credits: null });
    expect((await node.run(listOwnerUsage, { tenant_id: id })).items).toMatchObject([
      { units: 25, credits: 0 },
    ]);
  });

  test.each([
    [10, 0],
    [10, 100],
    [null, 0],
  ])('a change of quota from %s to %s turns no reservation into a debt', async (before, after) => {
    const { key, balance, plan_id } = await customerOn(node, { plan: { requests_per_month: before } });
    const id = await reserve(node, key, 10);
    await node.run(updatePlan, { id: plan_id, requests_per_month: after });
    await spendAll(node, key);
    await settle(node, id, 10);
    expect(await balance()).toBe(0);
  });

  test('a reservation from before a quota was enforced counts against that quota', async () => {
    const { key, balance, plan_id } = await customerOn(node, { plan: { requests_per_month: null } });
    const earlier = await reserve(node, key, 70);
    await node.run(updatePlan, { id: plan_id, requests_per_month: 100 });
    expect(await node.verify(key, { reserve: 31 })).toMatchObject({
      code: 'QUOTA_EXCEEDED',
      retryAfterSeconds: undefined,
    });
    const later = await reserve(node, key, 30);
    await settle(node, earlier, 70);
    await settle(node, later, 30);
    expect(await balance()).toBe(0);
  });

  test('a cost is spent even if the database fails just after its claim', async () => {
    const { key, balance } = await customerOn(node, { credits: 100 });
    let failures = 1;
    const limiter = {
      prepare: (...call) => runtime.limiter.prepare(...call),
      charge: (...call) =>
        failures-- > 0 ? Promise.reject(new Error('Connection terminated')) : runtime.limiter.charge(...call),
    };
    await new Reservations(runtime, limiter, runtime.usage).settle(await reserve(node, key, 50), 20, null);
    expect([await balance(), await spendAll(node, key)]).toEqual([80, 80]);
  });

  test('of many settlements at once, one is charged and all give its answer', async () => {
    const { key, balance } = await customerOn(node, { credits: 100 });
    const id = await reserve(node, key, 50);
    const nodes = redis ? [node, await another()] : [node];
    const answers = await times(30, (at) => settle(nodes[at % nodes.length], id, 10 + at));
    expect(new Set(answers).size).toBe(1);
    for (const each of nodes) await each.runtime.usage.write();
    expect([await balance(), await spendAll(node, key)]).toEqual([100 - answers[0], 100 - answers[0]]);
  });

  test('it can be settled after its key is revoked and its owner is deleted, but not by another tenant', async () => {
    const { key, user_id } = await customerOn(node, { credits: 100 });
    const id = await reserve(node, key, 50);
    await node.run(revokeKey, { id: key.id });
    await node.run(deleteUser, { id: user_id });
    expect(await outcome(runtime.reservations.settle(id, 7, (await node.createTenant()).id))).toBe(
      'NOT_FOUND',
    );
    expect(await runtime.reservations.settle(id, 7, key.tenant_id)).toBe(7);
    expect((await node.run(listOwnerUsage, { user_id })).items).toMatchObject([{ requests: 1, units: 7 }]);
  });

  test('a restart keeps what is held, and remembers what was settled', async () => {
    const { key } = await customerOn(node, { credits: 100, key: { budget: { limit: 90, period: 'month' } } });
    const [open, settled] = [await reserve(node, key, 50), await reserve(node, key, 30)];
    await settle(node, settled, 10);
    await runtime.usage.write();
    await redis?.cli('flushall');
    const restarted = await another();
    expect(await settle(restarted, settled, 30)).toBe(10);
    expect(await restarted.verify(key, { cost: 0 })).toMatchObject({
      credits: 40,
      budget: { remaining: 30 },
    });
    await settle(restarted, open, 5);
    expect(await spendAll(restarted, key)).toBe(75);
  });

  test('a claim whose response was lost is sent again, and its cost is spent once', async () => {
    const { key, balance } = await customerOn(node, { credits: 100 });
    let losses = 1;
    const sql = async (statement, values) => {
      const rows = await runtime.sql(statement, values);
      if (statement.name === 'claim reservations' && losses-- > 0) throw new Error('Connection terminated');
      return rows;
    };
    const lossy = new Reservations({ ...runtime, sql }, runtime.limiter, runtime.usage);
    expect(await lossy.settle(await reserve(node, key, 50), 20, null)).toBe(20);
    expect([losses, await balance(), await spendAll(node, key)]).toEqual([-1, 80, 80]);
  });

  test('one that is not settled in time is charged in full, and is forgotten a day later', async () => {
    const { key, balance } = await customerOn(node, { credits: 100 });
    const [forgotten, late, prompt] = [
      await reserve(node, key, 30),
      await reserve(node, key, 20),
      await reserve(node, key, 9),
    ];
    await runtime.usage.write();
    clock.advance(15 * MINUTE - 1);
    await runtime.reservations.chargeTimedOut();
    expect([await settle(node, prompt, 4), await balance()]).toEqual([4, 96]);
    clock.advance(1);
    expect(await settle(node, late, 1)).toBe(20);
    await runtime.reservations.chargeTimedOut();
    expect([await balance(), await settle(node, forgotten, 1)]).toEqual([46, 30]);

    const logged = async () =>
      (await node.run(listRequests, { key_id: key.id })).items.map(({ units }) => units);
    expect(await logged()).toEqual([4, 20, 30]);
    clock.advance(DAY + 1);
    await pruneReservations(runtime);
    expect(await node.db.reservation.count({ where: { keyId: key.id } })).toBe(3);
    clock.advance(HOUR);
    await pruneReservations(runtime);
    expect(await node.db.reservation.count({ where: { keyId: key.id } })).toBe(0);
    expect([await outcome(settle(node, prompt, 1)), await logged()]).toEqual(['NOT_FOUND', [4, 20, 30]]);
    expect(await spendAll(node, key)).toBe(46);
  });

  test('a timed-out reservation holds its units until it has been charged, however long no node ran', async () => {
    const { key } = await customerOn(node, { credits: 10 });
    await reserve(node, key, 8);
    await runtime.usage.write();
    await redis?.cli('flushall');
    clock.advance(30 * DAY);
    const restarted = await another();
    expect(await spendAll(restarted, key)).toBe(2);
  });
});
