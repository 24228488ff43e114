import { expect, test } from 'vitest';
import { CLIENT, headersLike } from './setup';

const IDENTITY = ['Key-Id', 'Tenant-Id', 'User-Id', 'Group-Id', 'External-Id', 'Scopes'].map(
  (part) => `X-Keyward-${part}`,
);
const FORGEABLE = [
  ...IDENTITY,
  ...['For', 'Host', 'Proto', 'Port', 'Server', 'Scheme', 'Ssl', 'Method', 'Uri', 'Prefix'].map(
    (part) => `X-Forwarded-${part}`,
  ),
  ...['Forwarded', 'X-Real-IP', 'X-Original-URL', 'X-Rewrite-URL'],
  ...['X-HTTP-Method-Override', 'X-HTTP-Method', 'X-Method-Override'],
];

/** What reaches the API through a recipe, and what comes back from it. */
export function testForwarding({ name, url, call, server, upstream, relay, keyOnPlan }) {
  test.each([
    ['authorization', 'Bearer '],
    ['x-api-key', ''],
    ['api-key', ''],
    ['apikey', ''],
    ['x-goog-api-key', ''],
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

  test.each([
    ['a length', {}],
    ['chunks', { 'transfer-encoding': 'chunked' }],
  ])('passes on a body that is sent with %s', async (_, headers) => {
    const body = 'an order '.repeat(20_000);
    const response = await call('POST /orders', { key: await server.createKey(), headers, body });
    expect(response.status).toBe(200);
    expect(upstream.requests).toMatchObject([{ method: 'POST', body }]);
  });

  test.each([401, 403, 500])('leaves the upstream’s own %i as it is', async (status) => {
    const key = await server.createKey({ rate_limit_max: 5 });
    const response = await call('GET /orders', { key, headers: { 'x-answer': status } });
    expect(response).toMatchObject({
      status,
      text: 'from the upstream',
      headers: name === 'traefik' ? {} : { 'x-ratelimit-remaining': '4' },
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

  test.each(['/orders', '/status'])('lets no forged header reach %s, however it is spelt', async (path) => {
    const key = path === '/orders' ? await server.createKey() : undefined;
    const forged = FORGEABLE.flatMap((header) => ['-', '_', '.'].map((mark) => header.replaceAll('-', mark)));
    if (name !== 'nginx') forged.push('x-keyward-role', 'X-Keyward-Query');
    const headers = Object.fromEntries(forged.map((header) => [header, ['forged', 'forged-twice']]));
    expect((await call(`GET ${path}`, { key, headers, from: CLIENT })).status).toBe(200);
    expect(JSON.stringify(upstream.requests)).not.toContain('forged');
    const { host } = new URL(url);
    expect(upstream.requests).toMatchObject([
      {
        url: path,
        headers: { host, 'x-forwarded-for': CLIENT, 'x-forwarded-host': host, 'x-forwarded-proto': 'http' },
      },
    ]);
    if (!key) expect(headersLike(/keyward/, upstream.requests[0])).toEqual({});
  });

  test('lets no client drop an identity header by naming it in Connection', async () => {
    const key = await server.createKey();
    await call('GET /orders', { key, headers: { connection: IDENTITY.join(', ') } });
    expect(headersLike(/keyward/, upstream.requests[0])).toEqual({
      'x-keyward-key-id': key.id,
      'x-keyward-tenant-id': key.tenant_id,
      'x-keyward-scopes': 'read,write',
    });
  });

  test('passes on a path and a query as they were written', async () => {
    await call('GET /orders/a%2Fb%20c?x=%2F+1&y', { key: await server.createKey() });
    expect(upstream.requests).toMatchObject([{ url: '/orders/a%2Fb%20c?x=%2F+1&y' }]);
  });

  test('keeps a redirect to the API’s own address at the proxy, except in Traefik, and changes no other', async () => {
    const key = await server.createKey();
    const redirected = async (location) =>
      (
        await call('GET /orders', {
          key,
          headers: { 'x-answer': 302, 'x-answer-headers': JSON.stringify({ location }) },
        })
      ).headers.location;
    const own = `http://127.0.0.1:${upstream.port}`;
    expect(await redirected(`${own}/orders/7?a=1`)).toBe(`${name === 'traefik' ? own : url}/orders/7?a=1`);
    for (const other of ['/orders/7', 'https://files.example.test/7'])
      expect(await redirected(other)).toBe(other);
  });

  test('answers a preflight itself, and gives each response one set of CORS headers', async () => {
    const origin = 'https://app.example.test';
    const preflight = await call('OPTIONS /orders', {
      headers: {
        origin,
        'access-control-request-method': 'PUT',
        'access-control-request-headers': 'authorization',
      },
    });
    expect(preflight.status).toBeLessThan(300);
    expect(preflight.headers['access-control-allow-origin']).toBe('*');
    expect(preflight.headers['access-control-allow-headers']).toMatch(/authorization/i);
    expect(upstream.requests).toEqual([]);

    const own = { 'access-control-allow-origin': origin, 'access-control-expose-headers': 'etag' };
    const headers = { origin, 'x-answer-headers': JSON.stringify(own) };
    for (const key of [await server.createKey(), undefined])
      expect(headersLike(/access-control/, await call('GET /orders', { key, headers }))).toEqual({
        'access-control-allow-origin': '*',
        'access-control-expose-headers': '*',
      });
  });
}
