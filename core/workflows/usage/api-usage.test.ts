import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '@/core/base/clock';
import { rollUpApiCounts, rollUpApiOwners } from '@/core/checking/metering/roll-up/apis';
import { UsageRecorder } from '@/core/checking/metering/usage-recorder';
import { createGroup } from '@/core/resources/groups/create-group';
import { sql, times } from '@/test/support/basics';
import { startNode } from '@/test/support/node';
import { pruneUsage } from './jobs/prune-usage';
import { listApiUsage } from './list-api-usage';
import { listBusiestOwners } from './list-busiest-owners';

const node = await startNode({ usageRetentionMs: 100 * DAY });
const { clock, runtime } = node;

const SERVED = {
  route: null,
  tenantId: null,
  ownerId: null,
  status: 200,
  refused: false,
  latencyMs: 8,
  units: 1,
};
const record = (sample, usage = runtime.usage) => usage.apis.record({ ...SERVED, ...sample }, clock.now());
const usageOf = async (input) => (await node.run(listApiUsage, input)).items;
const rollUp = () => Promise.all([rollUpApiCounts(runtime.sql), rollUpApiOwners(runtime.sql, null)]);
const pendingRows = async () => [
  await node.db.pendingApiCount.count(),
  await node.db.pendingApiOwner.count(),
];

test('requests are counted by status class, the same before and after they are rolled up', async () => {
  const api = 'null';
  for (const status of [101, 200, 204, 304, 404, 499, 500, 502, 799]) record({ api, status, units: 2 });
  record({ api, status: 429, refused: true, latencyMs: null, units: 0 });
  record({ api, status: null, latencyMs: null });
  const [pending] = await usageOf({ api });
  expect(pending).toMatchObject({
    ...{ api, start: null, route: null, requests: 11, refused: 1, units: 19 },
    statuses: { '1xx': 1, '2xx': 2, '3xx': 1, '4xx': 3, '5xx': 3, unknown: 1 },
    latency_ms: { count: 9, mean: 8, max: 8 },
  });
  expect(pending.latency_ms.buckets.filter(({ count }) => count > 0)).toEqual([{ up_to: 10, count: 9 }]);
  await rollUp();
  expect(await usageOf({ api })).toEqual([pending]);

  record({ api, latencyMs: 90_008 });
  await runtime.usage.write();
  await rollUp();
  expect(await usageOf({ api: ' NULL ' })).toMatchObject([
    { requests: 12, statuses: { '2xx': 3 }, latency_ms: { count: 10, mean: 9008, max: 90_008 } },
  ]);
});

test('rows are split by period and route, and each is on exactly one page', async () => {
  const long = `GET /${'東'.repeat(490)}`;
  const routes = [null, 'GET /a', 'GET /a/{"b"}', `${long}/1`, `${long}/2`];
  for (const time of ['2030-03-31T22:59Z', '2030-03-31T23:00Z', '2030-04-01T00:00Z']) {
    clock.set(time);
    for (const api of ['split', 'split-too']) for (const route of routes) record({ api, route });
  }
  const from = '2030-03-31';
  const requestsBy = async (input) =>
    (await usageOf({ api: 'split', from, ...input })).map((row) => [row.start, row.requests]);
  expect(await requestsBy({ interval: 'month' })).toEqual([
    ['2030-03-01T00:00:00.000Z', 10],
    ['2030-04-01T00:00:00.000Z', 5],
  ]);
  expect(await requestsBy({ from: '2030-03-31T23:00Z', to: '2030-04-01' })).toEqual([[null, 5]]);
  const byRoute = await usageOf({ api: 'split', by: 'route' });
  expect(byRoute.map(({ route }) => route).sort()).toEqual(routes.toSorted());

  const input = { from, interval: 'hour', by: 'route' };
  const paged = [];
  let cursor;
  do {
    const page = await node.run(listApiUsage, { ...input, limit: 2, cursor });
    paged.push(...page.items);
    cursor = page.next_cursor;
  } while (cursor);
  expect(paged).toHaveLength(30);
  expect(paged).toEqual(await usageOf(input));

  const { next_cursor } = await node.run(listApiUsage, { ...input, limit: 1 });
  for (const [wrong, message] of [
    [{ cursor: next_cursor }, /^cursor: /],
    [{ cursor: 'nonsense' }, /^cursor: /],
    [{ from: '2040-01-01' }, /^from: This must be before/],
    [{ api: '/shop' }, /^api: /],
  ])
    await expect(usageOf(wrong)).rejects.toThrow(message);
  expect(await usageOf({ api: 'split', from: '1970-01-01', to: '9999-12-31' })).toHaveLength(1);
});

test('a tenant’s admin sees only that tenant’s requests and owners', async () => {
  const api = 'shared';
  const [ours, theirs] = await times(2, () => node.createTenant());
  const user = await node.createUser({ tenant_id: ours.id });
  const group = await node.run(createGroup, { tenant_id: ours.id, name: 'Team' });
  for (const status of [200, 403, 502])
    record({ api, tenantId: ours.id, ownerId: group.id, status, units: 5 });
  record({ api, tenantId: ours.id, ownerId: user.id });
  record({ api: 'another', tenantId: ours.id, ownerId: user.id });
  for (let i = 0; i < 9; i++) record({ api, tenantId: theirs.id, ownerId: theirs.id });
  record({ api, route: 'GET /public' });

  const asAdmin = node.as((await node.signedIn({ tenant_id: ours.id, role: 'admin' })).actor);
  expect((await asAdmin(listApiUsage, { api, by: 'route' })).items).toMatchObject([
    { route: null, requests: 4 },
  ]);
  expect(await usageOf({ api })).toMatchObject([{ requests: 14 }]);
  expect(await asAdmin(listBusiestOwners, { api })).toMatchObject([
    { group_id: group.id, owner_name: 'Team', requests: 3, errors: 2, units: 15 },
    { user_id: user.id, owner_name: user.email, requests: 1, errors: 0, units: 1 },
  ]);
  expect(await node.run(listBusiestOwners, { api, limit: 1 })).toMatchObject([
    { tenant_id: theirs.id, user_id: null, group_id: null, requests: 9 },
  ]);
});

test('each request counts once, however two nodes’ writes fail, are repeated and are rolled up', async () => {
  const api = 'interleaved';
  let failure;
  const lossy = async (...statement) => {
    if (failure === 'unsent') throw new Error('The database is down.');
    const rows = await runtime.sql(...statement);
    if (failure === 'unanswered') throw new Error('The response was lost.');
    return rows;
  };
  const nodes = [0, 1].map(() => new UsageRecorder({ ...runtime, sql: lossy }));
  const owners = Array.from({ length: 1500 }, () => randomUUID());
  const step = fc.constantFrom(1, 30, 1500, 'write', 'unsent', 'unanswered', 'roll up', 'wait');
  const running = [];
  let sent = 0;
  for (const [at, what] of fc.sample(fc.noBias(fc.tuple(fc.nat(1), step)), { seed: 3, numRuns: 60 })) {
    if (what === 'roll up') running.push(rollUp(), rollUp());
    else if (what === 'wait') clock.advance(40 * MINUTE);
    else if (typeof what === 'string') {
      failure = what;
      await nodes[at].journal.write().catch(() => {});
    } else
      for (let i = 0; i < what; i++, sent++)
        record({ api, route: `/${i % 600}`, ownerId: owners[i] }, nodes[at]);
  }
  failure = undefined;
  await Promise.all([...running, ...nodes.map(({ journal }) => journal.write())]);
  expect(await usageOf({ api })).toMatchObject([{ requests: sent, latency_ms: { count: sent } }]);
  await rollUp();
  const byOwner = await node.db.apiOwnerCount.aggregate({ where: { api }, _sum: { requests: true } });
  expect(Number(byOwner._sum.requests)).toBe(sent);
});

test('among very many owners the quiet ones are sampled, and the totals and the busiest stay right', async () => {
  const [api, busiest] = ['crowded', await node.createUser()];
  for (let i = 0; i < 10_000; i++) {
    record({ api, ownerId: randomUUID() });
    if (i % 20 === 0) record({ api, ownerId: busiest.id });
  }
  expect(await node.run(listBusiestOwners, { api })).toMatchObject([{ user_id: busiest.id, requests: 500 }]);
  expect(await usageOf({ api })).toMatchObject([{ requests: 10_500 }]);
  await rollUp();
  const stored = await node.db.apiOwnerCount.aggregate({
    where: { api },
    _count: true,
    _sum: { requests: true },
  });
  expect(stored._count).toBeLessThan(1100);
  expect(Math.abs(Number(stored._sum.requests) - 10_500)).toBeLessThan(50);
});

test('while nothing can be written, memory stops growing and an API’s counts stay exact', async () => {
  let bytes = 0;
  const measured = (statement, values) => {
    bytes = values.reduce((total, value) => total + (Buffer.isBuffer(value) ? value.length : 0), 0);
    return runtime.sql(statement, values);
  };
  const usage = new UsageRecorder({ ...runtime, sql: measured });
  const routes = Array.from({ length: 1000 }, (_, at) => `/${at}/`.padEnd(500, 'x'));
  for (let i = 0; i < 50_000; i++) record({ api: 'outage', route: routes[i % 1000] }, usage);
  await usage.journal.write();
  expect(bytes).toBeLessThan(10 * 2 ** 20);
  expect(await usageOf({ api: 'outage' })).toMatchObject([{ requests: 50_000 }]);
  await node.db.pendingApiCount.deleteMany();
});

test('counts are rolled up once they have waited, and deleted after the retention period', async () => {
  await rollUp();
  record({ api: 'kept', ownerId: randomUUID() });
  await runtime.usage.write();
  const rollUpAfter = async (seconds) => {
    for (const table of ['pending_api_counts', 'pending_api_owners'])
      await sql(node.databaseUrl, `UPDATE ${table} SET written_at = now() - interval '${seconds} seconds'`);
    await runtime.usage.rollUp.whatIsDue();
    return pendingRows();
  };
  expect(await rollUpAfter(0)).toEqual([1, 1]);
  expect(await rollUpAfter(11)).toEqual([0, 0]);

  async function keptAfter(ms) {
    clock.advance(ms);
    await pruneUsage(runtime);
    return Promise.all(
      [node.db.apiCount, node.db.apiOwnerCount].map((table) => table.count({ where: { api: 'kept' } })),
    );
  }
  expect(await keptAfter(100 * DAY)).toEqual([1, 1]);
  expect(await keptAfter(DAY + HOUR)).toEqual([0, 0]);
});
