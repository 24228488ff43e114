import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { sql, unique } from './support/basics';
import { createDatabase } from './support/database';
import { startExample } from './support/examples';
import { request, ROOT, startServer } from './support/processes';
import { faultyProxy } from './support/tcp-proxy';

const NEXT = 'node_modules/next/dist/bin/next';
const EXAMPLES = {
  Express: ['examples/express.js'],
  Hono: ['examples/hono.js'],
  Next: [NEXT, 'start', 'examples/next', '--hostname', '127.0.0.1'],
};

const database = await createDatabase();
const server = await startServer({ DATABASE_URL: database });
const proxy = await faultyProxy(server.url);
const env = {
  PATH: process.env.PATH,
  PORT: '0',
  NEXT_TELEMETRY_DISABLED: '1',
  KEYWARD_URL: proxy.url,
  KEYWARD_VERIFY_KEY: (await server.createKey({ tenant_id: null, scopes: ['verify'] })).plaintext_key,
};
await promisify(execFile)(process.execPath, [NEXT, 'build', 'examples/next'], { cwd: ROOT, env });

/** A key of a new tenant, whose row `arrange` changes before Keyward has cached anything of it. */
async function keyOfTenant(arrange, input?) {
  const tenant = await server.api('POST /tenants', { name: unique('tenant') });
  const key = await server.createKey({ tenant_id: tenant.id, ...input });
  await sql(database, arrange, [tenant.id]);
  return key;
}

const withQuota = (quota, input?) =>
  keyOfTenant(
    `WITH plan AS (
       INSERT INTO plans (id, name, requests_per_month, scopes, created_at)
       VALUES (gen_random_uuid(), '${unique('plan')}', ${quota}, '{read}', now()) RETURNING id)
     UPDATE tenants SET default_plan_id = (SELECT id FROM plan) WHERE id = $1`,
    input,
  );

const hook = (path, { key, headers }) =>
  request(server.url, 'GET /api/v1/auth?api=shop', {
    key,
    headers: { 'x-forwarded-method': 'GET', 'x-forwarded-uri': path, ...headers },
  });

async function spent(key) {
  expect((await hook('/orders', { key })).status).toBe(200);
  return key;
}

const codeOf = async (key, facts) =>
  (await server.api('POST /verify', { key: key.plaintext_key, method: 'GET', path: '/orders', ...facts }))
    .code;

/** Two of the headers depend on the moment of asking, so they are compared apart. */
function shapeOf({ status, body, headers }) {
  const shown =
    /^(www-authenticate|retry-after|x-should-retry|x-ratelimit-|x-quota-|x-credits-|x-budget-|content-type|cache-control|x-content)/;
  const moving = ['retry-after', 'x-ratelimit-reset'];
  const entries = [...headers].filter(([name]) => shown.test(name));
  return { status, body, headers: entries.map(([name, value]) => [name, moving.includes(name) || value]) };
}

const REFUSED = {
  NOT_FOUND: async () => ({ plaintext_key: 'ak_unknown' }),
  async REVOKED() {
    const key = await server.createKey();
    await server.api(`DELETE /api-keys/${key.id}`);
    return key;
  },
  EXPIRED: () => keyOfTenant(`UPDATE api_keys SET expires_at = now() WHERE tenant_id = $1`),
  SUSPENDED: () => keyOfTenant(`UPDATE tenants SET status = 'suspended' WHERE id = $1`),
  REFERER_NOT_ALLOWED: () => server.createKey({ restrictions: { referers: ['example.com'] } }),
  API_NOT_ALLOWED: () => server.createKey({ restrictions: { apis: ['billing'] } }),
  INSUFFICIENT_SCOPE: () => server.createKey({ scopes: ['shop:read'] }),
  QUOTA_EXCEEDED: async () => spent(await withQuota(1, { rate_limit_max: 10 })),
  RATE_LIMITED: async () => spent(await withQuota(10, { rate_limit_max: 1 })),
};

async function prepaidKey(amount) {
  const plan = await server.api('POST /plans', { name: unique('plan'), requests_per_month: 0 });
  const user = await server.api('POST /users', { external_id: unique('customer'), plan_id: plan.id });
  await server.api('POST /credits', { user_id: user.id, amount });
  return server.createKey({ user_id: user.id });
}

const REFUSED_BECAUSE = {
  credits: async () => spent(await prepaidKey(1)),
  'budget for a month': async () => spent(await server.createKey({ budget: { limit: 1, period: 'month' } })),
  'budget for life': async () => spent(await server.createKey({ budget: { limit: 1, period: 'lifetime' } })),
  async paused() {
    const key = await server.createKey();
    await server.api(`PATCH /api-keys/${key.id}`, { paused: true });
    return key;
  },
};

const started = await Promise.all(
  Object.entries(EXAMPLES).map(async ([name, args]) => [name, await startExample(args, env)]),
);

describe.each(started)('the %s example', (name, example) => {
  const get = (path, options) => request(example.url, `GET /shop${path}`, options);

  async function expectSameAsHook(options) {
    const before = await hook('/orders', options);
    const refused = await get('/orders', options);
    const after = await hook('/orders', options);
    expect(refused.status).toBeGreaterThan(400);
    expect(shapeOf(refused)).toEqual(shapeOf(before));
    const retryAfter = ({ headers }) => Number(headers.get('retry-after'));
    expect(retryAfter(refused)).toBeLessThanOrEqual(retryAfter(before));
    expect(retryAfter(refused)).toBeGreaterThanOrEqual(retryAfter(after));
    // The reset is worked out from two clocks, so it may be rounded to either of two seconds.
    const reset = ({ headers }) => Number(headers.get('x-ratelimit-reset'));
    expect(Math.abs(reset(refused) - reset(before))).toBeLessThanOrEqual(1);
  }

  test('lets a key through to its resource, and reports its limits', async () => {
    const key = await withQuota(100, {
      scopes: ['orders:read'],
      rate_limit_max: 5,
      restrictions: { apis: ['shop'], referers: ['example.com'] },
    });
    const options = { key, headers: { referer: 'https://example.com/cart' } };
    const { status, body, headers } = await get('/orders?page=2', options);
    expect({ status, body }).toEqual({ status: 200, body: { orders: [], key_id: key.id } });
    expect(Object.fromEntries(headers)).toMatchObject({
      'x-ratelimit-limit': '5',
      'x-ratelimit-remaining': '4',
      'x-ratelimit-reset': expect.stringMatching(/^\d{10}$/),
      'x-quota-limit': '100',
      'x-quota-remaining': '99',
      'x-quota-reset': (await hook('/orders', options)).headers.get('x-quota-reset'),
    });
  });

  test.each(Object.keys(REFUSED))('refuses %s as the auth hook does', async (code) => {
    const key = await REFUSED[code]();
    expect(await codeOf(key, { api: 'shop' })).toBe(code);
    await expectSameAsHook({ key });
  });

  test.each(Object.keys(REFUSED_BECAUSE))('refuses for the reason %s as the auth hook does', async (name) => {
    const key = await REFUSED_BECAUSE[name]();
    const { reason } = await server.api('POST /verify', { key: key.plaintext_key });
    expect(reason).toBe(name.split(' ')[0]);
    await expectSameAsHook({ key });
  });

  test('charges what a streamed response cost, and nothing for an error', async () => {
    const key = await prepaidKey(102);
    const left = async () =>
      (await server.api('POST /verify', { key: key.plaintext_key, cost: 0 })).credits.remaining;
    expect((await get('/words', { key })).status).toBe(400);
    await expect.poll(left).toBe(102);

    const { text, headers } = await get('/words?text=one+unit+each', { key });
    expect([text, headers.get('x-credits-remaining')]).toEqual(['one\nunit\neach\n', '2']);
    await expect.poll(left).toBe(99);
    expect((await get('/words?text=more', { key })).status).toBe(429);
    expect(example.output).not.toContain('keyward:');
  });

  test('refuses a missing key, an oversized one and a disallowed referrer as the auth hook does', async () => {
    await expectSameAsHook({});
    await expectSameAsHook({ headers: { authorization: 'Basic YTpi' } });
    await expectSameAsHook({ key: 'k'.repeat(513) });
    await expectSameAsHook({ key: 'é'.repeat(300) });
    const key = await REFUSED.REFERER_NOT_ALLOWED();
    await expectSameAsHook({ key, headers: { referer: 'https://example.org/' } });
  });

  test('reads Bearer in any case, and lets X-API-Key win', async () => {
    const { plaintext_key: key } = await server.createKey();
    const status = async (headers) => (await get('/orders', { headers })).status;
    expect(await status({ authorization: `bEARER  ${key}` })).toBe(200);
    expect(await status({ authorization: 'Bearer ak_unknown', 'x-api-key': key })).toBe(200);
    expect(await status({ authorization: `Bearer ${key}`, 'x-api-key': 'ak_unknown' })).toBe(401);
  });

  test('does not trust X-Forwarded-For', async () => {
    const options = {
      key: await server.createKey({ restrictions: { ips: ['203.0.113.9'] } }),
      headers: { 'x-forwarded-for': '203.0.113.9' },
    };
    const local = { key: await server.createKey({ restrictions: { ips: ['127.0.0.1'] } }) };
    if (name === 'Next') {
      for (const refused of [options, local]) {
        expect(await get('/orders', refused)).toMatchObject({
          status: 403,
          text: expect.stringContaining('IP address is unknown'),
        });
      }
    } else {
      await expectSameAsHook(options);
      expect((await get('/orders', local)).status).toBe(200);
    }
  });

  test('charges a request that is checked twice once, and enforces the second check', async () => {
    const key = await withQuota(100, { scopes: ['read', 'reports.*'], rate_limit_max: 2 });
    for (const left of ['99', '98']) {
      const { status, headers } = await get('/reports', { key });
      expect([status, headers.get('x-quota-remaining')]).toEqual([200, left]);
    }
    expect((await get('/reports', { key })).status).toBe(429);
    expect(await get('/reports', { key: await server.createKey() })).toMatchObject({
      status: 403,
      text: expect.stringContaining('reports.export'),
    });
  });

  test('gives a client error for a very long referrer, and accepts a long query', async () => {
    const key = await server.createKey();
    expect((await get('/orders', { key, headers: { referer: '"'.repeat(9000) } })).status).toBe(431);
    expect((await get(`/orders?q=${'\\'.repeat(9000)}`, { key })).status).toBe(200);
  });

  test('answers 503 while Keyward is down, logs why without a key, and recovers', async () => {
    const key = await server.createKey();
    proxy.set('down');
    const refused = await get('/orders', { key }).finally(() => proxy.set('open'));
    expect(refused).toMatchObject({ status: 503, body: { errors: [{ code: 'unavailable' }] } });
    await expect.poll(() => example.output).toContain('Keyward cannot be reached');
    expect(example.output).not.toMatch(/[0-9a-f]{64}/);
    await expect.poll(async () => (await get('/orders', { key })).status).toBe(200);
  });
});
