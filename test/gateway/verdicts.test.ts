import { describe, expect, test } from 'vitest';
import { tally, times, uniqueEmail } from '../support/basics';
import { mount, refusalOf } from '../support/upstream';
import { gatewayServer } from './shared-server';

const { server, upstream, api, key } = await gatewayServer();

describe('verdicts', () => {
  test('each refusal has its status, and none reaches the upstream', async () => {
    const plan = await server.api('POST /plans', {
      name: 'Two',
      requests_per_month: 2,
      rate_limit_per_minute: 50,
    });
    const [limited, suspended] = await times(2, () =>
      server.api('POST /users', { email: uniqueEmail(), plan_id: plan.id }),
    );
    await server.api(`PATCH /users/${suspended.id}`, { status: 'suspended' });
    const overQuota = await server.createKey({ user_id: limited.id });
    await api.send('GET /', { key: overQuota });
    expect((await api.send('GET /', { key: overQuota })).headers).toMatchObject({
      'x-ratelimit-limit': '50',
      'x-ratelimit-remaining': '48',
      'x-ratelimit-reset': expect.stringMatching(/^\d{10}$/),
      'x-quota-limit': '2',
      'x-quota-remaining': '0',
      'x-quota-reset': expect.stringMatching(/^\d{10}$/),
    });

    const forwarded = upstream.requests.length;
    const refusal = async (input, headers?) =>
      refusalOf(await api.send('POST /', { key: await server.createKey(input), headers }));
    const keyless = await api.send('GET /');
    expect([refusalOf(keyless), keyless.headers['www-authenticate']]).toEqual([
      '401 unauthorized',
      'Bearer realm="keyward"',
    ]);
    expect(await refusal({ user_id: suspended.id })).toBe('403 forbidden');
    expect(await refusal({ restrictions: { ips: ['192.0.2.1'] } }, { 'x-forwarded-for': '192.0.2.1' })).toBe(
      '403 forbidden',
    );
    expect(
      await refusal(
        { restrictions: { referers: ['*.example.com'] } },
        { referer: 'https://a.example.com.other.test/' },
      ),
    ).toBe('403 forbidden');
    expect(await refusal({ restrictions: { apis: ['other'] } })).toBe('403 forbidden');
    expect(await refusal({ scopes: ['read'] })).toBe('403 forbidden');
    const third = await api.send('GET /', { key: overQuota });
    expect([refusalOf(third), Number(third.headers['retry-after']) > 0]).toEqual([
      '429 quota_exceeded',
      true,
    ]);
    expect(upstream.requests).toHaveLength(forwarded);
  });

  test('a limit of 10 admits exactly 10 of 100 at once, and each is counted', async () => {
    const limited = await server.createKey({ rate_limit_max: 10 });
    expect(tally(await times(100, async () => refusalOf(await api.send('GET /', { key: limited }))))).toEqual(
      { 200: 10, '429 rate_limited': 90 },
    );
    const counted = async () =>
      tally(
        (await server.api(`GET /usage?key_id=${limited.id}`)).flatMap(({ verdict, count }) =>
          Array(count).fill(verdict),
        ),
      );
    await expect.poll(counted).toEqual({ VALID: 10, RATE_LIMITED: 90 });
  });

  test('an API that lists its tenants refuses the others, at the hook and the verify route too', async () => {
    const tenant = await server.api('POST /tenants', { name: 'Served' });
    const served = await mount(server, upstream);
    expect((await served.send('GET /', { key })).status).toBe(200);
    await server.api(`PATCH /apis/${served.id}`, { tenant_ids: [tenant.id] });
    expect((await served.send('GET /', { key })).status).toBe(403);
    expect((await server.call(`GET /api/v1/auth?check=key&api=${served.slug}`, { key })).status).toBe(403);
    expect((await server.api('POST /verify', { key: key.plaintext_key, api: served.slug })).code).toBe(
      'API_NOT_ALLOWED',
    );
    expect(
      (await served.send('GET /', { key: await server.createKey({ tenant_id: tenant.id }) })).status,
    ).toBe(200);
  });
});

test('a preflight is answered uncharged, a plain OPTIONS needs a key, and refusals carry CORS headers', async () => {
  const origin = 'https://app.example.test';
  const site = await mount(server, upstream, { cors_origins: [origin] });
  const once = await server.createKey({ rate_limit_max: 1 });
  const preflight = {
    origin,
    'access-control-request-method': 'PUT',
    'access-control-request-headers': 'authorization',
  };
  const allowed = { 'access-control-allow-origin': origin, vary: expect.stringContaining('Origin') };
  expect(await site.send('OPTIONS /', { key: once, headers: preflight })).toMatchObject({
    status: 204,
    headers: {
      ...allowed,
      'access-control-allow-methods': 'PUT',
      'access-control-allow-headers': 'authorization',
    },
  });
  expect((await site.send('OPTIONS /', { headers: preflight })).status).toBe(204);
  expect(await site.send('OPTIONS /', { headers: { origin } })).toMatchObject({
    status: 401,
    headers: allowed,
  });
  expect(await site.send('GET /', { key: once, headers: { origin } })).toMatchObject({
    status: 200,
    headers: allowed,
  });
  expect(await site.send('GET /', { key: once, headers: { origin } })).toMatchObject({
    status: 429,
    headers: allowed,
  });
  const elsewhere = await site.send('OPTIONS /', { headers: { ...preflight, origin: 'https://other.test' } });
  expect(elsewhere.headers).not.toHaveProperty('access-control-allow-origin');
});
