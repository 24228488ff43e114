import { beforeEach, describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '@/core/base/clock';
import { grantCredits } from '@/core/resources/credits/grant-credits';
import { createPlan } from '@/core/resources/plans/create-plan';
import { resendFailed } from '@/core/workflows/webhooks/resend-failed';
import { updateWebhook } from '@/core/workflows/webhooks/update-webhook';
import { sql, times } from '@/test/support/basics';
import { startBilling } from '@/test/support/billing';
import { startNode } from '@/test/support/node';
import { answering } from '@/test/support/receiver';
import { MAX_REPORT_BYTES } from '../helpers/usage-report';
import { pruneUsage } from './prune-usage';
import { REPORT_DELAY_MS, reportUsage } from './report-usage';

const { node, second, tenantIn, usage, requestsBy, exported, customer, requestAt, subscribe, reportAfter } =
  await startBilling();
const { clock, databaseUrl } = node;
const sum = (rows, field) => rows.reduce((total, row) => total + Number(row[field]), 0);

describe('usage.reported', () => {
  beforeEach(() => clock.set('2033-01-10T12:00:00Z'));

  test('comes shortly after the hour, once, and late usage is a further row with only the difference', async () => {
    const { rows } = await subscribe();
    const { user_id, key } = await customer({ external_id: 'cus_late' });
    await node.check(key, { cost: 7 });
    await reportAfter(HOUR + REPORT_DELAY_MS - 1);
    expect(rows()).toEqual([]);
    await reportAfter(1);
    await reportAfter(MINUTE);
    const first = {
      id: expect.stringMatching(/^[0-9a-f-]{36}$/),
      tenant_id: key.tenant_id,
      user_id,
      group_id: null,
      external_id: 'cus_late',
      hour_start: '2033-01-10T12:00:00.000Z',
      hour_end: '2033-01-10T13:00:00.000Z',
      day: '2033-01-10',
      month: '2033-01',
      requests: 1,
      units: 7,
      credits: 0,
    };
    expect(rows()).toEqual([first]);

    await requestAt('2033-01-10T12:59:00Z', key, 2);
    await reportAfter(HOUR);
    expect(rows()).toEqual([first, { ...first, requests: 2, units: 2 }]);
    expect(rows()[1].id).not.toBe(rows()[0].id);
  });

  test('adds up to the list while other nodes are still adding to the same hour', async () => {
    const { rows } = await subscribe();
    const customers = await times(6, () => customer());
    const behind = await times(2, async () => {
      const late = await startNode({ databaseUrl, follow: false });
      late.clock.set('2033-01-10T10:30:00Z');
      return late;
    });
    let spending = true;
    const reporting = [node, second].map(async ({ runtime }) => {
      while (spending) await reportUsage(runtime);
    });
    await Promise.all(
      behind.map(async (late) => {
        for (let cost = 1; cost <= 25; cost++) {
          await Promise.all(customers.map(({ key }) => late.check(key, { cost })));
          await late.runtime.usage.flush();
        }
      }),
    ).finally(() => (spending = false));
    await Promise.all(reporting);
    await reportAfter(0);

    expect(rows().length).toBeGreaterThan(2 * customers.length);
    expect(new Set(rows().map(({ id }) => id)).size).toBe(rows().length);
    for (const { user_id } of customers) {
      const own = rows().filter((row) => row.user_id === user_id);
      expect([sum(own, 'requests'), sum(own, 'units')]).toEqual([50, 650]);
      expect(await usage({ user_id })).toMatchObject([{ requests: 50, units: 650 }]);
    }
  });

  test('passes over a row that is locked, and marks nothing if its event cannot be queued', async () => {
    const { rows } = await subscribe();
    const [locked, free] = await times(2, () => customer());
    for (const { key } of [locked, free]) await node.check(key);
    await sql(
      databaseUrl,
      `ALTER TABLE events ADD CONSTRAINT broken CHECK (type <> 'usage.reported') NOT VALID`,
    );
    await node.runtime.usage.flush();
    clock.advance(2 * HOUR);
    await expect(reportUsage(node.runtime)).rejects.toThrow(/broken/);
    await sql(databaseUrl, 'ALTER TABLE events DROP CONSTRAINT broken');

    await second.db.$transaction(async (db) => {
      await db.ownerUsage.updateMany({ where: { ownerId: locked.user_id }, data: { units: 9 } });
      await reportAfter(0);
      expect(rows()).toMatchObject([{ user_id: free.user_id }]);
    });
    await reportAfter(0);
    expect(rows()).toMatchObject([{ user_id: free.user_id }, { user_id: locked.user_id, units: 9 }]);
  });

  test('has many owners in each event, and the export has as many', async () => {
    const { receiver, rows } = await subscribe();
    const { id: tenant_id } = await tenantIn('UTC');
    await sql(
      databaseUrl,
      `WITH made AS (
         INSERT INTO users (id, tenant_id, external_id, created_at)
         SELECT gen_random_uuid(), $1, 'cus_' || n, now() FROM generate_series(1, 2500) n RETURNING id)
       INSERT INTO owner_usage (owner_id, hour, day, requests, units, credits)
       SELECT id, '2033-01-10T10:00Z', '2033-01-10', 1, 3, 2 FROM made`,
      [tenant_id],
    );
    await reportAfter(0);
    for (const all of [rows(), await exported({ tenant_id })]) {
      expect(new Set(all.map((row) => row.external_id)).size).toBe(2500);
      expect([sum(all, 'units'), sum(all, 'credits')]).toEqual([7500, 5000]);
    }
    expect(receiver.received.length).toBeLessThan(20);
    for (const { body } of receiver.received) expect(body.length).toBeLessThan(MAX_REPORT_BYTES + 100);
  });

  test('waits for a webhook that fails or is disabled, but not for one that is added later', async () => {
    const [failing, gone, forEverything] = [await subscribe(), await subscribe(), await subscribe([])];
    const { key } = await customer();
    const units = ({ rows }) => [...new Map(rows().map((row) => [row.id, row.units])).values()];
    failing.receiver.answer = answering(500);
    gone.receiver.answer = answering(410);
    await node.check(key, { cost: 1 });
    await reportAfter(2 * HOUR);
    await node.run(updateWebhook, { id: forEverything.id, enabled: false });
    await node.check(key, { cost: 2 });
    await reportAfter(2 * HOUR);
    expect(units(gone)).toEqual([1]);
    for (let day = 0; day < 12; day++) await reportAfter(DAY);

    const later = await subscribe();
    for (const { id, receiver } of [failing, gone, forEverything]) {
      receiver.answer = answering(204);
      receiver.received.length = 0;
      await node.run(updateWebhook, { id, enabled: true });
    }
    await node.run(resendFailed, { id: failing.id });
    await node.check(key, { cost: 3 });
    await reportAfter(2 * HOUR);
    expect([failing, gone, forEverything, later].map(units)).toEqual([[1, 2, 3], [1, 2, 3], [3], [3]]);
    expect(await usage({})).toMatchObject([{ units: 6 }]);
  });
});

test('pruning takes whole months that are past the retention period, once they are reported, and leaves the ledger', async () => {
  const plan = await node.run(createPlan, { name: 'Prepaid', requests_per_month: 0 });
  const { user_id, key } = await customer({ plan_id: plan.id });
  await node.run(grantCredits, { user_id, amount: 100 });
  for (const day of ['2034-01-31', '2034-02-01', '2034-02-20']) await requestAt(`${day}T12:00Z`, key, 1);
  await node.runtime.usage.flush();
  clock.advance(399 * DAY);
  await pruneUsage(node.runtime);
  expect(await requestsBy({})).toEqual([
    ['2034-01', 1],
    ['2034-02', 2],
  ]);
  await reportAfter(0);
  await pruneUsage(node.runtime);
  expect(await requestsBy({})).toEqual([['2034-02', 2]]);
  expect(await node.db.creditSpending.count({ where: { ownerId: user_id } })).toBe(3);
});
