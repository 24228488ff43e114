import fc from 'fast-check';
import pg from 'pg';
import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '@/core/base/clock';
import { rotateKey } from '@/core/resources/keys/rotate-key';
import { updateKey } from '@/core/resources/keys/update-key';
import { getGraceUsage } from '@/core/workflows/usage/get-grace-usage';
import { MAX_IP_ADDRESSES_KEPT, pruneUsage } from '@/core/workflows/usage/jobs/prune-usage';
import { listIpAddresses } from '@/core/workflows/usage/list-ip-addresses';
import { listRequests } from '@/core/workflows/usage/list-requests';
import { usageSummary } from '@/core/workflows/usage/usage-summary';
import { everythingStored, tally, times } from '@/test/support/basics';
import { createDatabase } from '@/test/support/database';
import { startNode } from '@/test/support/node';
import { faultyProxy } from '@/test/support/tcp-proxy';

const MASTER_KEY = 'a master key that only a client could paste';
const databaseUrl = await createDatabase();
const proxy = await faultyProxy(databaseUrl);
const requestLog = { perMinute: 3, perNode: 120_000, retentionMs: DAY };
const node = await startNode({
  databaseUrl: proxy.url,
  masterKey: MASTER_KEY,
  requestLog,
  usageRetentionMs: 30 * DAY,
});
const { usage } = node.runtime;

async function logOf(key, filters?) {
  await usage.flush();
  return (await node.run(listRequests, { key_id: key?.id, ...filters })).items;
}
const summaryOf = (key) => node.run(usageSummary, { key_id: key.id });
const recordOf = async (key) => (await node.verify(key, { purpose: 'trial' })).key;

test('the log keeps a stated number a minute for each key and verdict, and says how many it left out', async () => {
  const [key, other] = await times(2, () => node.createKey({ scopes: ['read'] }));
  for (let second = 0; second < 5; second++) {
    await node.check(key, { method: 'GET', path: `/orders/${second}?token=secret`, api: 'shop' });
    await node.check(key, { method: 'POST', path: '/orders' });
    await usage.flush();
    node.clock.advance(SECOND);
  }
  await node.check(other);
  node.clock.advance(MINUTE);
  await node.check(key, { method: 'GET', path: '/later' });

  const paths = (await logOf(key, { outcome: 'allowed' })).map(({ path }) => path);
  expect(paths).toEqual(['/later', '/orders/2', '/orders/1', '/orders/0']);
  expect(await logOf(key, { outcome: 'refused' })).toHaveLength(3);
  expect(await logOf(key, { from: node.clock.in(0) })).toHaveLength(1);
  expect(await logOf(key, { to: node.clock.in(0) })).toHaveLength(6);
  expect(await logOf(other)).toHaveLength(1);
  expect(await summaryOf(key)).toMatchObject({ allowed: 6, refused: 5, left_out: 4, log_rate: 3 });
});

test('a refusal is explained with the key’s settings at the time of the request', async () => {
  const restrictions = { ips: ['192.0.2.0/24'], referers: ['example.com'] };
  const key = await node.createKey({ scopes: ['orders:read'], rate_limit_max: 1, restrictions });
  const fine = { ip: '192.0.2.1', referer: 'https://example.com/', method: 'GET', path: '/orders' };
  for (const facts of [
    { ip: '203.0.113.9' },
    { referer: 'https://other.test/a?b' },
    { method: 'PUT' },
    {},
    {},
  ])
    await node.check(key, { ...fine, ...facts });
  await node.run(updateKey, { id: key.id, scopes: ['*'], rate_limit_watch_only: true });
  await node.check(key, fine);

  expect((await logOf(key)).reverse().map(({ allowed, reason }) => [allowed, reason])).toEqual([
    [false, '203.0.113.9 is not in this key’s IP allowlist.'],
    [false, 'other.test is not one of this key’s allowed referrers.'],
    [false, 'This needs the scope "orders:write", which the key did not have.'],
    [true, null],
    [false, 'This key was over its rate limit of 1 request per minute.'],
    [true, 'Allowed, although this key was over a watch-only limit of 1 request per minute.'],
  ]);
  expect(await summaryOf(key)).toMatchObject({ allowed: 2, refused: 4, would_refuse: 1, left_out: 0 });
});

test('the status and duration of a forwarded request are kept, however long it lasted', async () => {
  const key = await node.createKey();
  const entry = {
    at: node.clock.now(),
    key: await recordOf(key),
    tenantId: null,
    verdict: 'VALID',
    management: false,
  };
  for (const outcome of [{}, { status: 502, durationMs: 0.4 }, { status: 101, durationMs: 30 * DAY }])
    usage.requestLog.add({ ...entry, units: 0, ...outcome });
  expect(await logOf(key)).toMatchObject([
    { status: 101, duration_ms: 2 ** 31 - 1 },
    { status: 502, duration_ms: 0 },
    { status: null, duration_ms: null },
  ]);
});

test('no key is stored, wherever a client puts it', async () => {
  const [key, other] = await times(2, () => node.createKey({ scopes: ['orders:read'] }));
  const foreign = 'Imported+Key/With=Any!Shape';
  const secrets = [key.plaintext_key, other.plaintext_key, other.plaintext_key.slice(3), MASTER_KEY];
  const record = await recordOf(key);
  for (const text of [...secrets, foreign, encodeURIComponent(foreign)]) {
    node.clock.advance(MINUTE);
    const facts = {
      method: 'GET',
      path: `/${text}/${'x'.repeat(420)}${text}`,
      api: text,
      userAgent: `a ${text}`,
    };
    usage.record(
      record,
      'INSUFFICIENT_SCOPE',
      null,
      { ...facts, key: foreign, ip: '192.0.2.1' },
      node.clock.now(),
    );
    await usage.flush();
    const stored = await everythingStored(databaseUrl);
    expect(stored).not.toContain(text.slice(0, 26));
  }
  expect(await logOf(key)).toHaveLength(6);
});

test('no text from a client keeps a request out of the log', async () => {
  const key = await node.createKey();
  const record = await recordOf(key);
  const unit = fc.oneof(fc.constantFrom('\0', '\ud800', '\udc00', '\\', '"', '😀', '?', '%'), fc.string());
  const text = fc
    .tuple(fc.string({ unit }), fc.constantFrom(1, 1, 500))
    .map(([part, count]) => part.repeat(count));
  const fields = ['key', 'method', 'path', 'api', 'ip', 'referer', 'userAgent'];
  const requests = fc.sample(fc.record(Object.fromEntries(fields.map((field) => [field, text]))), {
    seed: 1,
    numRuns: 150,
  });
  for (const [index, request] of requests.entries()) {
    node.clock.advance(MINUTE);
    const verdict = ['IP_NOT_ALLOWED', 'REFERER_NOT_ALLOWED', 'API_NOT_ALLOWED', 'INSUFFICIENT_SCOPE'][
      index % 4
    ];
    usage.record(
      record,
      verdict,
      null,
      { ...request, ...(index % 2 && { ip: `192.0.2.${index}` }) },
      node.clock.now(),
    );
  }
  const logged = await logOf(key, { limit: 1000 });
  expect(logged).toHaveLength(150);
  expect(Math.max(...logged.map((request) => request.path?.length ?? 0))).toBe(512);
});

test('a flood of unknown keys shares one log allowance, and is visible only to the tenant that verified them', async () => {
  const [asked, other] = await times(2, () => node.createTenant());
  for (let i = 0; i < 50; i++) await node.check(`guess-number-${i}`, { tenantId: asked.id });
  expect(await logOf(null, { tenant_id: asked.id })).toMatchObject(
    Array(3).fill({ key_id: null, verdict: 'NOT_FOUND' }),
  );
  expect(await node.run(usageSummary, { tenant_id: asked.id })).toMatchObject({ refused: 50, left_out: 47 });
  expect(await logOf(null, { tenant_id: other.id })).toEqual([]);
  expect(await everythingStored(databaseUrl)).not.toContain('guess-number');
});

test('a request log write or a roll-up that hangs does not delay the counts', async () => {
  const key = await node.createKey();
  const holder = new pg.Client(databaseUrl);
  await holder.connect();
  await holder.query('BEGIN; LOCK logged_requests, key_addresses');
  await node.check(key, { ip: '192.0.2.1' });
  await usage.journal.write();
  const hanging = Promise.all([usage.requestLog.write(true), usage.rollUp.everything()]);
  await node.check(key);
  await usage.journal.write();
  expect(await summaryOf(key)).toMatchObject({ allowed: 2 });
  await holder.end();
  await hanging;
  expect(await logOf(key)).toHaveLength(2);
});

test('IP addresses are normalized, have first and last times, and show whether a request was ever allowed', async () => {
  const key = await node.createKey({ restrictions: { ips: ['192.0.2.1', '2001:db8::1'] } });
  const first = node.clock.in(0);
  for (const ip of ['192.0.2.1', '::ffff:192.0.2.1', '2001:DB8:0::1', '203.0.113.9', undefined]) {
    await node.check(key, { ip, userAgent: 'shop/1' });
    node.clock.advance(SECOND);
  }
  for (let i = 0; i < 2; i++) {
    await usage.flush();
    node.clock.advance(SECOND);
    await node.check(key, { ip: '192.0.2.1', userAgent: 'shop/2' });
  }
  await usage.flush();
  expect(await node.run(listIpAddresses, { id: key.id })).toMatchObject([
    {
      ip: '192.0.2.1',
      first_seen_at: first,
      last_seen_at: node.clock.in(0),
      allowed: true,
      user_agent: 'shop/2',
    },
    { ip: '203.0.113.9', allowed: false },
    { ip: '2001:db8::1', allowed: true },
  ]);
});

test('during a grace period, either key’s id shows who still uses the old key', async () => {
  const old = await node.createKey();
  const from = (key, ip) => (node.clock.advance(SECOND), node.check(key, { ip }));
  const graceOf = async ({ id }) => (await usage.flush(), (await node.run(getGraceUsage, { id })).grace);
  await from(old, '192.0.2.1');
  expect(await graceOf(old)).toBeNull();
  node.clock.advance(SECOND);
  const next = await node.run(rotateKey, { id: old.id, grace_period: '1h' });
  expect(await graceOf(old)).toMatchObject({ last_used_at: null, callers: [] });

  await from(old, '192.0.2.2');
  await from(next, '192.0.2.2');
  await from(next, '192.0.2.3');
  await from(old, '192.0.2.3');
  expect(await graceOf(old)).toMatchObject({
    last_used_at: node.clock.in(0),
    callers: [
      { ip: '192.0.2.3', switched: false },
      { ip: '192.0.2.2', switched: true },
    ],
  });
  expect(await graceOf(next)).toEqual(await graceOf(old));
  node.clock.advance(HOUR);
  await from(old, '192.0.2.3');
  expect(await graceOf(next)).toBeNull();
  expect((await logOf(old))[0].reason).toBe('This key was rotated, and its grace period had ended.');
});

test('each kind of record is deleted after its retention period, and a key keeps a limited number of IP addresses', async () => {
  const key = await node.createKey();
  const record = await recordOf(key);
  await node.check(key, { ip: '192.0.2.1' });
  for (let i = 0; i < MAX_IP_ADDRESSES_KEPT + 100; i++) {
    if (i % 50 === 0) await usage.journal.write();
    usage.record(record, 'IP_NOT_ALLOWED', null, { ip: `10.0.${i >> 8}.${i & 255}` }, node.clock.now() + 1);
  }
  await usage.flush();
  async function keptAfter(ms) {
    node.clock.advance(ms);
    await pruneUsage(node.runtime);
    const tables = ['loggedRequest', 'usageDay', 'usageCount', 'keyAddress'];
    return Promise.all(tables.map((table) => node.db[table].count({ where: { keyId: key.id } })));
  }
  expect(await keptAfter(DAY)).toEqual([4, 1, 2, MAX_IP_ADDRESSES_KEPT]);
  expect(await node.db.keyAddress.count({ where: { keyId: key.id, ip: '192.0.2.1' } })).toBe(1);
  expect(await keptAfter(DAY)).toEqual([0, 0, 2, MAX_IP_ADDRESSES_KEPT]);
  expect(await keptAfter(28 * DAY + HOUR)).toEqual([0, 0, 0, 0]);
  expect(await node.db.usageTotal.count()).toBe(0);
});

test('while the database is unavailable, memory stops growing and the counts stay exact', async () => {
  const key = await node.createKey();
  const record = await recordOf(key);
  const [path, userAgent] = ['/'.padEnd(600, 'x'), 'y'.repeat(300)];
  requestLog.perMinute = Infinity;
  proxy.set('down');
  for (let i = 0; i < 25_000; i++)
    usage.record(
      record,
      'VALID',
      null,
      { path, userAgent, ip: `10.0.${i >> 8}.${i & 255}` },
      node.clock.now(),
    );
  const { waiting } = usage.requestLog;
  expect(waiting).toBeLessThan(20_000);
  const writes = await Promise.allSettled([
    usage.requestLog.write(true),
    usage.rollUp.everything(),
    usage.journal.write(),
  ]);
  expect(tally(writes.map(({ status }) => status))).toEqual({ rejected: 3 });

  proxy.set('open');
  await usage.flush();
  expect(await node.db.loggedRequest.count({ where: { keyId: key.id } })).toBe(waiting);
  expect(await node.db.keyAddress.count({ where: { keyId: key.id } })).toBe(100);
  expect(await summaryOf(key)).toMatchObject({ allowed: 25_000, left_out: 25_000 - waiting });
});

test('a burst is written over several rounds, and none of it is lost', async () => {
  const key = await node.createKey();
  const record = await recordOf(key);
  requestLog.perMinute = Infinity;
  await usage.flush();
  for (let i = 0; i < 3000; i++) usage.record(record, 'VALID', null, {}, node.clock.now());
  const stored = () => node.db.loggedRequest.count({ where: { keyId: key.id } });
  expect(await usage.requestLog.write(false).then(stored)).toBe(2000);
  expect(await usage.requestLog.write(false).then(stored)).toBe(3000);
});
