import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { describe, expect, test } from 'vitest';
import { tally, times, uniqueEmail, UNKNOWN_ID } from './support/basics';
import { createDatabase } from './support/database';
import { ROOT, startServer } from './support/processes';
import { signInOverHttp, userWithPassword } from './support/sessions';

const server = await startServer({ DATABASE_URL: await createDatabase() });
const openApi = (await server.call('GET /api/v1/openapi.json', { key: null })).body;
const ajv = addFormats(new Ajv2020({ strict: false }));
const succeeded = new Set();

/** Every call in this file must be to a described route, and its answer must fit the description. */
async function call(route, body?, options?) {
  const response = await server.call(route, { body, ...options });
  const [method, target] = route.split(/[ ?]/);
  const template = Object.keys(openApi.paths)
    .sort((a, b) => a.split('{').length - b.split('{').length)
    .find((candidate) => new RegExp(`^${candidate.replace(/\{\w+\}/g, '[^/]+')}$`).test(target));
  const { responses } = openApi.paths[template][method.toLowerCase()];
  const described =
    responses[response.status] ??
    (response.status >= 400 || !Object.keys(responses).some(Number) ? responses.default : undefined);
  const schema = described.content?.['application/json'].schema;
  if (schema)
    expect(
      ajv.validate({ ...schema, components: openApi.components }, response.body),
      `${route}: ${ajv.errorsText()}`,
    ).toBe(true);
  else expect(response.text).toBe('');
  if (response.status < 300) succeeded.add(`${method} ${template}`);
  return response;
}

const expectCall = async (status, route, body?, options?) => {
  const response = await call(route, body, options);
  expect(response.status, `${route}: ${response.text}`).toBe(status);
  return response.body;
};
const main = (status, route, body?, options?) =>
  expectCall(status, route.replace(' ', ' /api/v1'), body, options);
const uuid = expect.stringMatching(/^[0-9a-f-]{36}$/);
const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);

describe('/api/v1', () => {
  test('keys: create, list, rotate, dormant and revoke', async () => {
    const { id: tenant_id } = await main(201, 'POST /tenants', { name: 'Acme' });
    const key = await main(201, 'POST /api-keys', {
      tenant_id,
      name: 'my-service',
      rate_limit_max: 100,
      rate_limit_window: '1 minute',
    });
    expect(key).toMatchObject({
      id: uuid,
      tenant_id,
      key_prefix: key.plaintext_key.slice(0, 17),
      name: 'my-service',
      created_at: time,
    });
    const listed = await main(200, `GET /api-keys?tenant_id=${tenant_id}`);
    expect([listed.length, listed[0].id, listed[0].plaintext_key]).toEqual([1, key.id, undefined]);

    const headers = { 'idempotency-key': 'once' };
    const next = await main(201, `POST /api-keys/${key.id}/rotate`, { name: 'my-service-v2' }, { headers });
    expect(next).toMatchObject({
      name: 'my-service-v2',
      rate_limit_max: 100,
      plaintext_key: expect.stringMatching(/^sk_live_/),
    });
    expect([await server.check(key), await server.check(next)]).toEqual([401, 200]);
    expect(
      (await main(409, `POST /api-keys/${key.id}/rotate`, { name: 'my-service-v2' }, { headers })).error
        .details,
    ).toMatchObject([{ key_id: next.id }]);
    const last = await main(201, `POST /api-keys/${next.id}/rotate`);

    expect(await main(200, 'GET /api-keys/dormant?days=90')).toEqual([]);
    for (const days of [0, 366])
      expect((await main(400, `GET /api-keys/dormant?days=${days}`)).error.code).toBe('VALIDATION_ERROR');
    await main(200, `PATCH /api-keys/${last.id}`, { description: 'Note' });
    expect(await main(200, `GET /usage?key_id=${last.id}`)).toEqual([]);
    await main(204, `DELETE /api-keys/${last.id}`);
    expect((await main(404, `DELETE /api-keys/${last.id}`)).error.code).toBe('NOT_FOUND');
    expect((await main(401, 'GET /api-keys', undefined, { key: null })).error.code).toBe('UNAUTHORIZED');
    expect((await main(403, 'GET /roles', undefined, { key: await server.createKey() })).error.code).toBe(
      'FORBIDDEN',
    );
  });

  test('roles: create, list, get, update, assign, remove and delete', async () => {
    const key = await server.createKey({ scopes: ['users:read'] });
    const editor = {
      name: 'Editor',
      description: 'Can read and write but not manage keys',
      scopes: ['read', 'write'],
      tenant_id: key.tenant_id,
    };
    const role = await main(201, 'POST /roles', editor);
    expect(role).toMatchObject({ id: uuid, ...editor });
    expect(await main(200, `GET /roles?tenant_id=${key.tenant_id}`)).toEqual([role]);
    expect(await main(200, `GET /roles/${role.id}`)).toEqual(role);
    const senior = { name: 'Senior Editor', scopes: ['read', 'write', 'admin'] };
    expect(await main(200, `PATCH /roles/${role.id}`, senior)).toMatchObject({ ...editor, ...senior });

    const scopes = async () => (await main(200, 'POST /verify', { key: key.plaintext_key })).scopes;
    expect(await main(200, `POST /roles/assign/${key.id}`, { role_id: role.id })).toEqual({ success: true });
    expect(await scopes()).toEqual(senior.scopes);
    await main(409, `DELETE /roles/${role.id}`);
    expect(await main(200, `DELETE /roles/assign/${key.id}`)).toEqual({ success: true });
    expect(await scopes()).toEqual(['users:read']);
    await main(204, `DELETE /roles/${role.id}`);
    await main(404, `POST /roles/assign/${key.id}`, { role_id: role.id });
    await main(400, `POST /roles/assign/${key.id}`, {});
    await main(400, 'POST /roles', { name: 'x'.repeat(101), scopes: ['read'] });
  });

  test.each([
    ['tenants', { name: 'Tenant', slug: 'tenant', time_zone: 'Asia/Tokyo' }, { status: 'suspended' }],
    ['users', { email: 'ada@example.test', name: 'Ada' }, { status: 'suspended' }],
    ['groups', { name: 'Group' }, { name: 'Renamed' }],
    [
      'plans',
      { name: 'Plan', rate_limit_per_minute: 60, requests_per_month: null },
      { requests_per_month: 5_000_000_000 },
    ],
    [
      'apis',
      { slug: 'billing', mount_path: '/billing', upstream_url: 'http://127.0.0.1:1/' },
      { keep_mount_path: true },
    ],
  ])('%s: create, list, get, update and delete', async (kind, input, change) => {
    const record = await main(201, `POST /${kind}`, input);
    expect(record).toMatchObject({ id: uuid, ...input });
    expect(await main(200, `GET /${kind}`)).toContainEqual(record);
    const changed = await main(200, `PATCH /${kind}/${record.id}`, change);
    expect([changed, await main(200, `GET /${kind}/${record.id}`)]).toEqual([
      { ...record, ...change },
      changed,
    ]);
    await main(204, `DELETE /${kind}/${record.id}`);
    await main(404, `GET /${kind}/${record.id}`);
  });

  test('members, links and settings', async () => {
    const users = await times(2, () => main(201, 'POST /users', { email: uniqueEmail() }));
    const group = await main(201, 'POST /groups', { name: 'Team' });
    const key = await server.createKey({ group_id: group.id });
    for (const { email } of users) await main(201, `POST /groups/${group.id}/members`, { email });
    const page = await call(`GET /api/v1/groups/${group.id}/members?limit=1`);
    const rest = await call(`GET ${/<(.+)>/.exec(page.headers.get('link'))[1].replace(server.url, '')}`);
    expect([...page.body, ...rest.body].map(({ user_id }) => user_id)).toEqual(
      users.map(({ id }) => id).sort(),
    );
    const member = `/groups/${group.id}/members/${users[0].id}`;
    expect(await main(200, `PATCH ${member}`, { role: 'owner' })).toMatchObject({ role: 'owner' });
    expect(await main(200, `DELETE ${member}`)).toMatchObject({ keys_to_rotate: [{ id: key.id }] });

    expect(await main(201, `POST /users/${users[0].id}/password-links`)).toMatchObject({
      mail: 'not_configured',
      url: expect.stringContaining(server.url),
    });
    expect((await main(201, `POST /users/${users[0].id}/portal-links`)).url).toContain(
      `${server.url}/portal-link?token=`,
    );
    await main(200, 'PATCH /settings', {
      team_name: 'Acme',
      accent_color: 'F0A',
      docs_url: 'docs.example.com',
    });
    expect(await main(200, 'GET /settings')).toEqual({
      team_name: 'Acme',
      accent_color: '#ff00aa',
      docs_url: 'https://docs.example.com/',
      allow_sign_up: false,
    });
    await main(400, 'PATCH /settings', { docs_url: 'javascript:alert(1)' });
  });
});

describe('/v1/users/keys', () => {
  test('a signed-in customer creates, lists and revokes', async () => {
    const { cookie } = await signInOverHttp(server, (await userWithPassword(server)).email);
    const as = { key: null, headers: { cookie, origin: server.url } };
    const restrictions = { ips: ['192.0.2.1'], referers: ['example.com'], apis: ['search'] };
    const created = await expectCall(
      201,
      'POST /v1/users/keys',
      { name: 'App', expiresIn: '30d', scopes: ['read', 'write'], restrictions },
      as,
    );
    const summary = {
      id: uuid,
      prefix: created.key.key.slice(0, 12),
      name: 'App',
      created: time,
      expires: time,
      scopes: ['read', 'write'],
    };
    expect(created).toEqual({
      status: 'success',
      message: 'API key created',
      key: { ...summary, key: expect.stringMatching(/^ak_[0-9a-f]{64}$/) },
    });
    expect((Date.parse(created.key.expires) - Date.parse(created.key.created)) / 86_400_000).toBeCloseTo(30);
    expect((await main(200, `GET /api-keys/${created.key.id}`)).restrictions).toEqual(restrictions);

    const list = (query = '') => expectCall(200, `GET /v1/users/keys${query}`, undefined, as);
    expect(await list()).toEqual({
      status: 'success',
      keys: [{ ...summary, status: 'active', lastUsed: null }],
      pagination: { total: 1, limit: 20, offset: 0 },
    });
    expect(await expectCall(200, `DELETE /v1/users/keys/${created.key.id}`, undefined, as)).toEqual({
      status: 'success',
      message: 'API key revoked',
      key: { id: created.key.id, prefix: summary.prefix, revokedAt: time },
    });
    expect((await expectCall(201, 'POST /v1/users/keys', { name: 'Plain' }, as)).key).toMatchObject({
      expires: null,
      scopes: ['read'],
    });
    expect((await list('?active=false')).keys).toMatchObject([{ name: 'App', status: 'revoked' }]);
    expect((await list('?active=true')).keys).toMatchObject([{ name: 'Plain' }]);
    expect(await list('?limit=1&offset=1')).toMatchObject({
      keys: [{ name: 'App' }],
      pagination: { total: 2, limit: 1, offset: 1 },
    });
    expect(await expectCall(400, 'POST /v1/users/keys', { expiresIn: '30' }, as)).toEqual({
      status: 'error',
      code: 'VALIDATION_ERROR',
      message: expect.stringContaining('expiresIn'),
    });
  });

  test('with a self key, 50 creates at once leave exactly 10 active keys', async () => {
    const user = await main(201, 'POST /users', { email: uniqueEmail() });
    const key = await server.createKey({ user_id: user.id, scopes: ['self', 'read'] });
    expect(
      tally(
        await times(
          50,
          async () => (await call('POST /v1/users/keys', { name: 'One of many' }, { key })).status,
        ),
      ),
    ).toEqual({ 201: 9, 409: 41 });
    expect(
      (await expectCall(200, 'GET /v1/users/keys?active=true', undefined, { key })).pagination.total,
    ).toBe(10);
    await expectCall(404, `DELETE /v1/users/keys/${(await server.createKey()).id}`, undefined, { key });
    await expectCall(403, 'GET /v1/users/keys');
  });
});

describe('/admin/keys', () => {
  test('a key made here is seen and revoked on the other surfaces, and the other way round', async () => {
    const { id: user_id } = await main(201, 'POST /users', { email: uniqueEmail() });
    const { data } = await expectCall(201, 'POST /admin/keys', {
      user_id,
      name: 'Production Key',
      scopes: ['read', 'write', 'self'],
      expires_at: '2099-12-31T23:59:59Z',
    });
    const key = data.meta.key;
    expect(data).toMatchObject({
      type: 'api_keys',
      id: uuid,
      attributes: { name: 'Production Key', prefix: key.slice(0, 12), key, user_id, created_at: time },
    });
    const own = (await expectCall(201, 'POST /v1/users/keys', { name: 'Own' }, { key })).key;
    const listed = await expectCall(200, `GET /admin/keys?user_id=${user_id}`);
    expect(listed.data.map(({ id }) => id)).toEqual([own.id, data.id]);
    expect(JSON.stringify([listed, await expectCall(200, `GET /admin/keys/${data.id}`)])).not.toContain(key);

    await times(2, () => expectCall(204, `DELETE /admin/keys/${own.id}`));
    await main(204, `DELETE /api-keys/${data.id}`);
    expect([await server.check(own.key), await server.check(key)]).toEqual([401, 401]);
    expect((await expectCall(201, 'POST /admin/keys', { user_id })).data.attributes.scopes).toEqual(['*']);
  });

  test('errors are JSON:API', async () => {
    expect(await expectCall(401, 'GET /admin/keys', undefined, { key: 'ak_unknown' })).toEqual({
      errors: [{ status: '401', code: 'unauthorized', title: 'Unauthorized', detail: 'Invalid API key' }],
    });
    expect((await expectCall(422, 'POST /admin/keys', { name: 'Nobody’s' })).errors).toMatchObject([
      { status: '422', source: { pointer: '/user_id' } },
    ]);
    expect(
      (await expectCall(422, 'POST /admin/keys', { user_id: UNKNOWN_ID, scopes: ['a b'] })).errors,
    ).toMatchObject([{ source: { pointer: '/scopes/0' } }]);
    await expectCall(404, `DELETE /admin/keys/${UNKNOWN_ID}`);
  });
});

describe('the OpenAPI document', () => {
  test('has every route that the server or a route file serves', async () => {
    const router = await readFile(path.join(ROOT, 'server/http/router.ts'), 'utf8');
    const own = [...router.matchAll(/case '(\/[^']+)'/g)].map(([, route]) => route);
    const files = (await readdir(path.join(ROOT, 'app'), { recursive: true })).filter(
      (file) => path.basename(file) === 'route.ts' && !file.includes('nextauth'),
    );
    const bases = files.map((file) => `/${path.dirname(file)}`.replace('/[[...path]]', ''));
    expect(own.length).toBeGreaterThan(0);
    expect(
      [...own, ...bases].filter(
        (route) => !Object.keys(openApi.paths).some((described) => described.startsWith(route)),
      ),
    ).toEqual([]);
  });

  test('describes no route that this file has not called with success', async () => {
    for (const route of ['/healthz', '/readyz', '/api/v1/openapi.json'])
      await expectCall(200, `GET ${route}`);
    await main(200, 'GET /auth?check=key', undefined, { key: await server.createKey() });
    const described = Object.entries(openApi.paths).flatMap(([route, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${route}`),
    );
    expect(described.filter((route) => !succeeded.has(route))).toEqual([]);
  });
});
