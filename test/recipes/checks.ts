import { expect, test } from 'vitest';
import { sql } from '../support/basics';
import { CHALLENGE, CLIENT, expectRefusal, headersLike, SECONDS } from './setup';

const INVALID_TOKEN = `${CHALLENGE}, error="invalid_token"`;

/** What a recipe tells the hook, and how it passes on the hook's answer. */
export function testChecks({ name, call, database, server, upstream, keyOnPlan }) {
  // Traefik passes on the hook's headers only with a refusal.
  const ifAllowed = (headers) => (name === 'traefik' ? {} : headers);

  test('refuses an upgrade like any other request', async () => {
    const headers = { connection: 'Upgrade', upgrade: 'websocket' };
    expectRefusal(await call('GET /orders', { headers }), 401, 'unauthorized', 'Missing API key', CHALLENGE);
  });

  test('refuses a request with no key in JSON, whatever its method and path', async () => {
    for (const response of [
      await call('GET /orders/index.html'),
      await call('POST /orders', { body: 'an order' }),
      await call('OPTIONS /orders', { headers: { origin: 'https://app.example.test' } }),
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
      [1, 2, 2]
        .map((spent) => ({
          'x-ratelimit-limit': String(perMinute),
          'x-ratelimit-remaining': String(perMinute - spent),
          'x-ratelimit-reset': SECONDS,
          'x-quota-limit': String(perMonth),
          'x-quota-remaining': String(perMonth - spent),
          'x-quota-reset': SECONDS,
        }))
        .map((headers, at) => (at < 2 ? ifAllowed(headers) : headers)),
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
      ifAllowed({ ...budget, 'x-credits-remaining': '1', 'x-budget-reset': SECONDS }),
      ifAllowed({ ...budget, 'x-credits-remaining': '0' }),
      { ...budget, 'x-credits-remaining': '0', 'x-should-retry': 'false' },
    ]);
    expect(responses.map(({ status }) => status)).toEqual([200, 200, 429]);
    expect(upstream.requests[0].headers['x-keyward-external-id']).toBe(external_id);
  });
  test('charges a route its cost, and asks for the route’s scopes', async () => {
    const key = await server.createKey({ scopes: ['read'], budget: { limit: 9, period: 'lifetime' } });
    expect((await call('POST /search', { key })).status).toBe(200);
    expect((await call('POST /search', { key })).body.error.message).toContain('needs 5 units');
    expect((await call('POST /orders', { key })).status).toBe(403);
  });
}
