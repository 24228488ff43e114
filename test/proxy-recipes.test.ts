import { beforeEach, describe, expect, test } from 'vitest';
import { sql, unique, uniqueEmail } from './support/basics';
import { createDatabase } from './support/database';
import { startServer } from './support/processes';
import { countingRelay, startProxy, startUpstream } from './support/proxies';
import { faultyProxy } from './support/tcp-proxy';

const NAMES = ['nginx', 'caddy'];
const CHALLENGE = 'Bearer realm="keyward"';
const INVALID_TOKEN = `${CHALLENGE}, error="invalid_token"`;
const SECONDS = expect.stringMatching(/^[1-9]\d*$/);
// Only Linux has a second loopback address by default.
const CLIENT = process.platform === 'linux' ? '127.0.0.2' : '127.0.0.1';

const database = await createDatabase();
const server = await startServer({ DATABASE_URL: database, KEYWARD_TRUSTED_PROXIES: '127.0.0.1' });
const upstream = await startUpstream();
beforeEach(() => void upstream.requests.splice(0));

async function keyOnPlan(limits) {
  const plan = await server.api('POST /plans', { name: unique('plan'), ...limits });
  const user = await server.api('POST /users', { email: uniqueEmail(), plan_id: plan.id });
  return server.createKey({ tenant_id: user.tenant_id, user_id: user.id });
}

const headersLike = (pattern, { headers }) =>
  Object.fromEntries(Object.entries(headers).filter(([name, value]) => pattern.test(name) && value !== ''));

function expectRefusal(response, status, code, detail, challenge?) {
  expect(response.status).toBe(status);
  expect(response.body).toEqual({
    error: { message: expect.stringContaining(detail), type: expect.stringMatching(/_error$/), code },
    errors: [
      { status: String(status), code, title: expect.any(String), detail: expect.stringContaining(detail) },
    ],
  });
  expect(response.headers['www-authenticate']).toEqual(challenge);
  expect(response.headers['retry-after']).toEqual(status > 403 ? SECONDS : undefined);
  expect(headersLike(/keyward/, response)).toEqual({});
}

describe.each(NAMES)('%s', async (name) => {
  const relay = await countingRelay(server.port);
  const { call } = await startProxy(name, { keywardPort: relay.port, upstreamPort: upstream.port });

  test.each([
    ['authorization', 'Bearer '],
    ['x-api-key', ''],
  ])('tells the upstream who is calling, but not the key in %s', async (header, prefix) => {
    const key = await keyOnPlan({ rate_limit_per_minute: null, requests_per_month: null });
    const response = await call('GET /orders/7?full=1', {
      headers: { [header]: prefix + key.plaintext_key },
    });
    expect(response).toMatchObject({ status: 200, text: 'from the upstream' });
    expect(Object.keys(response.headers).join()).not.toMatch(/ratelimit|quota|retry|authenticate|keyward/);
    expect(upstream.requests).toMatchObject([{ method: 'GET', url: '/orders/7?full=1' }]);
    expect(headersLike(/keyward/, upstream.requests[0])).toEqual({
      'x-keyward-key-id': key.id,
      'x-keyward-tenant-id': key.tenant_id,
      'x-keyward-user-id': key.user_id,
      'x-keyward-scopes': 'read,write',
    });
    expect(JSON.stringify(upstream.requests)).not.toContain(key.plaintext_key);
  });

  test('passes on the longest list of scopes that a key can have', async () => {
    const scopes = ['read', ...Array.from({ length: 99 }, (_, at) => String(at).padStart(100, 's'))];
    expect((await call('GET /orders', { key: await server.createKey({ scopes }) })).status).toBe(200);
    expect(upstream.requests[0].headers['x-keyward-scopes'].split(',').sort()).toEqual(scopes.sort());
  });

  test('lets a client neither set nor drop an identity header', async () => {
    const key = await server.createKey();
    const forged = ['Key-Id', 'Tenant-Id', 'User-Id', 'Group-Id', 'External-Id', 'Scopes']
      .map((part) => `X-Keyward-${part}`)
      .concat('X_Keyward_User_Id', name === 'caddy' ? ['X-Keyward-Role'] : []);
    await call('GET /orders', {
      key,
      headers: Object.fromEntries(forged.map((header) => [header, ['forged', 'twice']])),
    });
    await call('GET /orders', { key, headers: { connection: forged.join(', ') } });
    const identity = {
      'x-keyward-key-id': key.id,
      'x-keyward-tenant-id': key.tenant_id,
      'x-keyward-scopes': 'read,write',
    };
    expect(upstream.requests.map((request) => headersLike(/keyward/, request))).toEqual([identity, identity]);
  });

  test.each([
    ['a length', {}],
    ['chunks', { 'transfer-encoding': 'chunked' }],
  ])('passes on a body that is sent with %s', async (_, headers) => {
    const body = 'an order '.repeat(20_000);
    const response = await call('POST /orders', { key: await server.createKey(), headers, body });
    expect(response.status).toBe(200);
    expect(upstream.requests).toMatchObject([{ method: 'POST', body }]);
  });

  test('checks a request that asks for an upgrade like any other', async () => {
    const headers = { connection: 'Upgrade', upgrade: 'websocket' };
    expect((await call('GET /orders', { key: await server.createKey(), headers })).status).toBe(200);
    expectRefusal(await call('GET /orders', { headers }), 401, 'unauthorized', 'Missing API key', CHALLENGE);
  });

  test('refuses a request with no key in JSON, whatever its method and path', async () => {
    const preflight = { origin: 'https://app.example.test', 'access-control-request-method': 'GET' };
    for (const response of [
      await call('GET /orders/index.html'),
      await call('POST /orders', { body: 'an order' }),
      await call('OPTIONS /orders', { headers: preflight }),
    ])
      expectRefusal(response, 401, 'unauthorized', 'Missing API key', CHALLENGE);
    expect(upstream.requests).toEqual([]);
  });

  test('refuses an unknown, a revoked and an expired key', async () => {
    const revoked = await server.createKey();
    await server.api(`DELETE /api-keys/${revoked.id}`);
    const expired = await server.createKey();
    await sql(database, 'UPDATE api_keys SET expires_at = now() - $2::interval WHERE id = $1', [
      expired.id,
      '1 day',
    ]);
    for (const key of ['ak_unknown', revoked, expired]) {
      const response = await call('GET /orders', { key });
      expectRefusal(response, 401, 'unauthorized', 'Invalid API key', INVALID_TOKEN);
    }
    expect(upstream.requests).toEqual([]);
  });

  test('refuses the key of a suspended user', async () => {
    const key = await keyOnPlan({ rate_limit_per_minute: null, requests_per_month: null });
    await server.api(`PATCH /users/${key.user_id}`, { status: 'suspended' });
    expectRefusal(await call('GET /orders', { key }), 403, 'forbidden', 'suspended');
    expect(upstream.requests).toEqual([]);
  });

  test('passes on the client’s real IP address, not the one that it claims', async () => {
    const own = await server.createKey({ restrictions: { ips: [CLIENT] } });
    const other = await server.createKey({ restrictions: { ips: ['192.0.2.1'] } });
    const headers = { 'x-forwarded-for': '192.0.2.1' };
    for (const from of [CLIENT, '127.0.0.1']) {
      const response = await call('GET /orders', { key: other, headers, from });
      expectRefusal(response, 403, 'forbidden', `${from} is not in this key’s IP allowlist`);
    }
    expect((await call('GET /orders', { key: own, headers, from: CLIENT })).status).toBe(200);
    expect(upstream.requests).toMatchObject([{ headers: { 'x-forwarded-for': CLIENT } }]);
  });

  test('passes on the referrer', async () => {
    const key = await server.createKey({ restrictions: { referers: ['app.example.test'] } });
    const from = (referer) => call('GET /orders', { key, headers: { referer } });
    expectRefusal(await from('https://other.test/'), 403, 'forbidden', 'allowed referrers');
    expect((await from('https://app.example.test/')).status).toBe(200);
  });

  test('names the API, which the client cannot rename', async () => {
    const own = await server.createKey({ restrictions: { apis: ['orders'] } });
    const other = await server.createKey({ restrictions: { apis: ['billing'] } });
    expect((await call('GET /orders?api=billing', { key: own })).status).toBe(200);
    expectRefusal(await call('GET /orders?api=billing', { key: other }), 403, 'forbidden', '"orders"');
  });

  test('passes on the real method and path, and lets no client skip the scope check', async () => {
    const key = await server.createKey({ scopes: ['orders:read'] });
    const claimed = { 'x-forwarded-method': 'GET', 'x-forwarded-uri': '/orders' };
    for (const [route, headers] of [
      ['DELETE /orders/7', claimed],
      ['GET /users', claimed],
      ['GET /users?check=key&mode=nginx'],
      ['GET /users%3Fcheck=key'],
      ['GET /orders/%2e%2e/users'],
    ]) {
      const response = await call(route, { key, headers });
      expectRefusal(response, 403, 'forbidden', 'scope', `${CHALLENGE}, error="insufficient_scope"`);
    }
    expect(upstream.requests).toEqual([]);
    expect((await call('GET /orders/7', { key })).status).toBe(200);
  });

  test.each([
    ['rate_limited', 'rate limit', 2, 10],
    ['quota_exceeded', 'quota', 10, 2],
  ])('charges each request once, then answers 429 %s', async (code, detail, perMinute, perMonth) => {
    const key = await keyOnPlan({ rate_limit_per_minute: perMinute, requests_per_month: perMonth });
    const order = () => call('POST /orders', { key, body: 'an order' });
    const responses = [await order(), await order(), await order()];
    expect(responses.map((response) => headersLike(/ratelimit|quota/, response))).toEqual(
      [1, 2, 2].map((spent) => ({
        'x-ratelimit-limit': String(perMinute),
        'x-ratelimit-remaining': String(perMinute - spent),
        'x-ratelimit-reset': SECONDS,
        'x-quota-limit': String(perMonth),
        'x-quota-remaining': String(perMonth - spent),
        'x-quota-reset': SECONDS,
      })),
    );
    expectRefusal(responses[2], 429, code, detail);
    expect(upstream.requests).toHaveLength(2);
  });

  test('passes on the external id, the balance and the budget, and no Retry-After when waiting will not help', async () => {
    const external_id = `customer-of-${name}`;
    const { id: plan_id } = await server.api('POST /plans', {
      name: `Prepaid ${name}`,
      requests_per_month: 0,
    });
    await server.api('POST /users', { external_id, plan_id });
    await server.api('POST /credits', { external_id, amount: 2 });
    const [daily, lifetime] = [
      await server.createKey({ external_id, budget: { limit: 5, period: 'day' } }),
      await server.createKey({ external_id, budget: { limit: 5, period: 'lifetime' } }),
    ];
    const responses = [];
    for (const key of [daily, lifetime, lifetime]) responses.push(await call('GET /orders', { key }));
    const budget = { 'x-budget-limit': '5', 'x-budget-remaining': '4' };
    expect(responses.map((response) => headersLike(/credits|budget|retry/, response))).toEqual([
      { ...budget, 'x-credits-remaining': '1', 'x-budget-reset': SECONDS },
      { ...budget, 'x-credits-remaining': '0' },
      { ...budget, 'x-credits-remaining': '0', 'x-should-retry': 'false' },
    ]);
    expect(responses.map(({ status }) => status)).toEqual([200, 200, 429]);
    expect(upstream.requests[0].headers['x-keyward-external-id']).toBe(external_id);
  });

  test.each([401, 403, 500])('leaves the upstream’s own %i as it is', async (status) => {
    const key = await server.createKey({ rate_limit_max: 5 });
    const response = await call('GET /orders', { key, headers: { 'x-answer': status } });
    expect(response).toMatchObject({
      status,
      text: 'from the upstream',
      headers: { 'x-ratelimit-remaining': '4' },
    });
    expect(response.headers['www-authenticate']).toBe(status === 401 ? 'Basic realm="upstream"' : undefined);
  });

  test('keeps its connection to Keyward, after a refusal too', async () => {
    const key = await server.createKey();
    await call('GET /orders', { key });
    const before = relay.connections;
    for (let round = 0; round < 5; round += 1) {
      expect((await call('POST /orders', { key, body: 'an order' })).status).toBe(200);
      expect((await call('GET /orders')).status).toBe(401);
    }
    expect(relay.connections).toBe(before);
  });
});

describe('both fail closed', () => {
  const startProxies = (keywardPort) =>
    Promise.all(NAMES.map((name) => startProxy(name, { keywardPort, upstreamPort: upstream.port })));
  const callEach = (proxies, key) =>
    Promise.all(proxies.map(({ call }) => call('GET /orders', { headers: { 'x-api-key': key } })));
  const statuses = (responses) => responses.map(({ status }) => status);

  test('when Keyward has lost its database, and when it is down, without logging the key', async () => {
    const link = await faultyProxy(await createDatabase());
    const failing = await startServer({ DATABASE_URL: link.url, KEYWARD_LEASE: '1s' });
    const { plaintext_key: key } = await failing.createKey();
    const proxies = await startProxies(failing.port);

    link.set('down');
    await expect.poll(async () => (await failing.call('GET /readyz')).status).toBe(503);
    for (const response of await callEach(proxies, key))
      expectRefusal(response, 503, 'unavailable', 'cannot be checked');

    await failing.stop('SIGKILL');
    const [nginx, caddy] = await callEach(proxies, key);
    expectRefusal(nginx, 503, 'unavailable', 'cannot be checked');
    expect(caddy.status).toBe(502);
    expect(upstream.requests).toEqual([]);
    for (const { log } of proxies) {
      await expect.poll(log).toMatch(/connection refused/i);
      expect(log()).not.toContain(key);
    }
  });

  test('when Keyward hangs, and recover when it answers again', async () => {
    const link = await faultyProxy(server.url);
    const proxies = await startProxies(new URL(link.url).port);
    const { plaintext_key: key } = await server.createKey();

    link.set('hung');
    expect(statuses(await callEach(proxies, key))).toEqual([503, 504]);
    expect(upstream.requests).toEqual([]);
    link.set('open');
    expect(statuses(await callEach(proxies, key))).toEqual([200, 200]);
  });
});
