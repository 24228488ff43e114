import { send } from './support/upstream';
import { describe, expect, test } from 'vitest';
import { createDatabase } from './support/database';
import { startServer } from './support/processes';
import { faultyProxy } from './support/tcp-proxy';

const server = await startServer({ DATABASE_URL: await createDatabase() });

describe('POST /api/v1/verify', async () => {
  const verifier = await server.createKey({ scopes: ['verify'] });
  const verify = (body, key = verifier) => server.call('POST /api/v1/verify', { key, body });

  test('describes a known key, and says nothing of an unknown one', async () => {
    const key = await server.createKey({
      metadata: { team: 'billing' },
      expires_at: '2099-01-01',
      rate_limit_max: 5,
    });
    expect((await verify({ key: key.plaintext_key, ip: null })).body).toEqual({
      valid: true,
      code: 'VALID',
      key_id: key.id,
      tenant_id: key.tenant_id,
      user_id: null,
      group_id: null,
      external_id: null,
      credits: null,
      budget: null,
      scopes: ['read', 'write'],
      metadata: { team: 'billing' },
      expires_at: '2099-01-01T00:00:00.000Z',
      rate_limit: { limit: 5, remaining: 4, reset_at: expect.any(String) },
      quota: null,
    });
    expect(await verify({ key: 'ak_unknown' })).toMatchObject({
      status: 200,
      text: '{"valid":false,"code":"NOT_FOUND"}',
    });
  });

  test('checks named scopes, and the scope of a method and path', async () => {
    const { plaintext_key: key } = await server.createKey({ scopes: ['users:read', 'reports.*'] });
    const code = async (facts) => (await verify({ key, ...facts })).body.code;
    expect(await code({ scopes: ['reports.export'], method: 'GET', path: '/v1/users/7' })).toBe('VALID');
    expect(await code({ scopes: ['reports.export', 'billing'] })).toBe('INSUFFICIENT_SCOPE');
    expect(await code({ method: 'DELETE', path: '/v1/users/7' })).toBe('INSUFFICIENT_SCOPE');
  });

  test('needs the verify scope, which no wildcard has, and sees its own tenant alone', async () => {
    const tenant = await server.api('POST /tenants', { name: 'Other' });
    const body = { key: (await server.createKey({ tenant_id: tenant.id })).plaintext_key };
    expect((await verify(body, null)).status).toBe(401);
    expect((await verify(body, await server.createKey({ scopes: ['*'] }))).status).toBe(403);
    expect((await verify(body)).body).toEqual({ valid: false, code: 'NOT_FOUND' });
    expect(
      (await verify(body, await server.createKey({ tenant_id: null, scopes: ['verify'] }))).body.valid,
    ).toBe(true);
  });

  test.each([
    [{}, 400, 'key: This is required'],
    [{ key: 'k', path: '/users' }, 400, 'needs its method'],
    [{ key: 'k', scope: ['read'] }, 400, 'scope: There is no such field'],
    [{ key: 'k', cost: -1 }, 400, 'cost: Expected a whole number'],
    [{ key: 'k'.repeat(513) }, 400, '512 bytes'],
    [{ key: 'k', path: 'x'.repeat(17_000) }, 413, '16 KiB'],
    [`{"key": ak_${'a'.repeat(64)}}`, 400, 'not valid JSON'],
  ])('bad body %# is refused with its cause', async (body, status, cause) => {
    expect(await verify(body)).toMatchObject({
      status,
      body: { error: { message: expect.stringContaining(cause) } },
    });
  });
});

describe('/api/v1/auth', async () => {
  const key = await server.createKey({ scopes: ['users:read'] });
  const hook = (method, uri, options?) =>
    server.call('GET /api/v1/auth', {
      key,
      headers: { 'x-forwarded-method': method, 'x-forwarded-uri': uri },
      ...options,
    });

  test('allows a request, and identifies its caller', async () => {
    const { status, headers } = await hook('GET', '/api/users/7?full=1');
    expect(status).toBe(200);
    expect(Object.fromEntries(headers)).toMatchObject({
      'x-keyward-key-id': key.id,
      'x-keyward-tenant-id': key.tenant_id,
      'x-keyward-user-id': '',
      'x-keyward-scopes': 'users:read',
    });
  });

  test.each([
    ['POST', '/users'],
    ['GET', '/orders'],
    ['GET', '/users/%2e%2e/orders'],
  ])('refuses %s %s to users:read', async (method, uri) => {
    const response = await hook(method, uri);
    expect(response.body).toEqual({
      error: {
        message: 'Key scope does not allow this operation',
        type: 'permission_error',
        code: 'forbidden',
      },
      errors: [
        {
          status: '403',
          code: 'forbidden',
          title: 'Forbidden',
          detail: 'Key scope does not allow this operation',
        },
      ],
    });
    expect(response.headers.get('www-authenticate')).toContain('error="insufficient_scope"');
  });

  test('gives the same response for an unknown key and a revoked one', async () => {
    const revoked = await server.createKey();
    await server.api(`DELETE /api-keys/${revoked.id}`);
    for (const dead of [revoked, 'ak_unknown']) {
      expect((await hook('GET', '/users', { key: dead })).body).toEqual({
        error: {
          message: 'Invalid API key. It is unknown, revoked or expired.',
          type: 'authentication_error',
          code: 'unauthorized',
        },
        errors: [{ status: '401', code: 'unauthorized', title: 'Unauthorized', detail: 'Invalid API key' }],
      });
    }
  });

  test('answers a WebSocket handshake that a proxy passes on, also once Next has served a page', async () => {
    await server.call('GET /sign-in');
    const headers = { connection: 'Upgrade', upgrade: 'websocket', 'x-api-key': key.plaintext_key };
    expect((await send(server.port, 'GET /api/v1/auth?check=key', { headers })).status).toBe(200);
  });

  test('without the forwarded request it refuses and says why, unless asked about the key alone', async () => {
    expect(await server.call('GET /api/v1/auth', { key })).toMatchObject({
      status: 403,
      text: expect.stringContaining('X-Forwarded-Uri'),
    });
    expect((await server.call('DELETE /api/v1/auth?check=key', { key })).status).toBe(200);
  });
});

test('without its database a server is alive but not ready, answers 503, and recovers by itself', async () => {
  const proxy = await faultyProxy(await createDatabase());
  const cutOff = await startServer({ DATABASE_URL: proxy.url, KEYWARD_LEASE: '1s' });
  const key = await cutOff.createKey();
  const status = async (route, body?) => (await cutOff.call(route, { body })).status;
  expect(await cutOff.check(key)).toBe(200);

  proxy.set('down');
  await expect.poll(() => status('GET /readyz')).toBe(503);
  expect(await status('GET /healthz')).toBe(200);
  expect([await cutOff.check(key), await cutOff.check('ak_unknown')]).toEqual([503, 503]);
  expect(await status('POST /api/v1/verify', { key: key.plaintext_key })).toBe(503);
  expect(await status('GET /api/v1/api-keys')).toBe(503);
  expect(await status(`DELETE /api/v1/api-keys/${key.id}`)).toBe(503);

  proxy.set('open');
  await expect.poll(() => status('GET /readyz')).toBe(200);
  expect(await cutOff.check(key)).toBe(200);
});
