import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { tryKey } from '@/core/resources/keys/try-key';
import { createPlan } from '@/core/resources/plans/create-plan';
import { importKeys } from '@/core/workflows/imports/import-keys';
import { times, unique } from '@/test/support/basics';
import { csv, fileOf, foreignKey } from '@/test/support/imports';
import { outcome, startNode } from '@/test/support/node';
import { createApi } from './create-api';
import { getApi } from './get-api';
import { getDocument } from './get-document';
import { importDocument } from './import-document';
import { listRouteScopes } from './list-route-scopes';
import { removeRoute } from './remove-route';
import { saveRoute } from './save-route';
import { updateApi } from './update-api';

const node = await startNode();
const { run } = node;

const newApi = (input?) => run(createApi, { slug: unique('api'), ...input });
const put = ({ id }, document, input?) =>
  run(importDocument, { id, file: fileOf(JSON.stringify({ openapi: '3.1.0', ...document })), ...input });
const eventsOf = ({ id }) => node.db.auditEvent.findMany({ where: { targetId: id }, orderBy: { id: 'asc' } });
const get = (path, terms?) => ({ method: 'GET', path, ...terms });
const needs = (...scopes) => ({ get: { security: [{ oauth: scopes }] } });

describe('importing a document', () => {
  test('a preview shows the changes and their risks, and changes nothing', async () => {
    const routes = [
      get('/same', { scopes: ['a', 'b'] }),
      get('/open'),
      get('/cheap', { cost: 5 }),
      get('/gone', { scopes: ['a'] }),
    ];
    const api = await newApi({ routes });
    const paths = {
      '/same': needs('b', 'a'),
      '/open': { get: { security: [] } },
      '/cheap': { get: {} },
      '/new': needs('READ', 'admin'),
    };
    const components = { securitySchemes: { key: { type: 'apiKey', in: 'query', name: 'token' } } };
    const preview = await put(api, { paths, components }, { dry_run: true });
    expect(preview).toMatchObject({
      added: [{ path: '/new' }],
      changed: [
        { before: routes[1], after: get('/open', { public: true }) },
        { before: routes[2], after: get('/cheap') },
      ],
      removed: [routes[3]],
      warnings: [
        /public.*: GET \/open\./,
        /cheaper: GET \/cheap\./,
        /scope.*: GET \/gone\./,
        /"READ"/,
        /Keyward itself/,
        /"query:token"/,
      ].map((it) => expect.stringMatching(it)),
    });
    expect(await run(getApi, { id: api.id })).toEqual(api);
    expect(await outcome(run(getDocument, { id: api.id }))).toBe('NOT_FOUND');
    expect(await eventsOf(api)).toHaveLength(1);

    expect(await put(api, { paths, components })).toEqual({ ...preview, dry_run: false });
    expect((await run(getApi, { id: api.id })).routes).toEqual(preview.routes);
    expect(await put(api, { paths })).toMatchObject({ added: [], changed: [], removed: [] });
  });

  test('the warnings follow requests that move to or from a wider route', async () => {
    const routes = [get('/users/me'), get('/users/{id}', { public: true }), { path: '/reports/*', cost: 9 }];
    const paths = { '/users/{id}': { get: { security: [] } }, '/reports/daily': { get: {} } };
    expect((await put(await newApi({ routes, strict_routes: true }), { paths })).warnings).toEqual([
      expect.stringMatching(/public.*: GET \/users\/me\.$/),
      'These routes become cheaper: GET /reports/daily.',
    ]);
  });

  test('on a metered API, a cost below the reserve is cheaper', async () => {
    const api = await newApi({ meter: 'tokens', reserve: 100, upstream_url: 'http://upstream.test' });
    expect((await put(api, { paths: { '/a': { get: { 'x-keyward-cost': 50 } } } })).warnings).toEqual([
      'These routes become cheaper: GET /a.',
    ]);
  });

  test('a real key is refused wherever it is, and example values are not', async () => {
    const [api, { plaintext_key: key }, imported] = [await newApi(), await node.createKey(), foreignKey()];
    await run(importKeys, { file: fileOf(csv('key', [imported])) });
    const withExample = (example) => ({ paths: { '/a': { get: { example } } } });
    const madeUp = `ak_${randomBytes(32).toString('hex')}`;
    for (const example of [
      key,
      `curl -H "X-API-Key: ${key}"`,
      { [key]: 1 },
      [imported],
      `${madeUp} ${imported}`,
      btoa(`me:${key}`),
    ]) {
      await expect(put(api, withExample(example))).rejects.toThrow(
        /Remove it from paths\.\/a\.get\.example(\.0)?\.$/,
      );
    }
    const ordinary = [
      randomBytes(32).toString('hex'),
      `req_${'a'.repeat(32)}`,
      'Bearer YOUR_API_KEY',
      'a\0b\uD800',
    ];
    expect((await put(api, withExample([...ordinary, madeUp]))).warnings).toEqual([
      expect.stringContaining('cut short'),
    ]);
    expect(await run(getDocument, { id: api.id })).toMatchObject(
      withExample([...ordinary, `${madeUp.slice(0, 12)}…`]),
    );
  });
});

describe('editing routes', () => {
  test('edits made at the same time are all kept', async () => {
    const { id } = await newApi({ routes: [get('/a/{id}'), get('/b')] });
    let next = 0;
    await Promise.all([
      times(3, () => run(saveRoute, { id, route: { path: `/new/${next++}` } })),
      run(saveRoute, { id, route: get('/c', { cost: 2 }), replaces: { method: 'get', path: 'a/:name' } }),
      run(removeRoute, { id, route: get('/b') }),
    ]);
    const { routes } = await run(getApi, { id });
    expect(routes.map(({ path }) => path).sort()).toEqual(['/c', '/new/0', '/new/1', '/new/2']);
    expect(await outcome(run(saveRoute, { id, route: get('/c/') }))).toBe('CONFLICT');
    expect(await outcome(run(removeRoute, { id, route: { path: '/c' } }))).toBe('NOT_FOUND');
  });

  test('the audit events of 1,000 routes are short, and name what changed', async () => {
    const routes = Array.from({ length: 1000 }, (_, at) => get(`/items/${at}`, { public: at === 999 }));
    const api = await newApi({ routes });
    await expect(run(saveRoute, { id: api.id, route: get('/more') })).rejects.toThrow('at most 1,000');
    await run(saveRoute, { id: api.id, route: get('/items/7', { cost: 3 }), replaces: get('/items/7') });
    const [created, updated] = await eventsOf(api);
    expect(created.after).toMatchObject({
      route_count: 1000,
      routes: { length: 51, 0: 'GET /items/999 (public)', 50: 'and 950 more' },
    });
    expect([updated.before, updated.after]).toEqual([
      { routes: ['GET /items/7 (default scope)'] },
      { routes: ['GET /items/7 (default scope, 3 units)'] },
    ]);
  });

  test.each([
    { routes: [get('/a')] },
    { strict_routes: true },
    { key_sources: ['basic'] },
    { meter: 'header' },
  ])('the Meilisearch profile and %j exclude each other', async (settings) => {
    const profile = { profile: 'meilisearch' };
    const refusal = { details: [{ field: Object.keys(settings)[0] }] };
    await expect(newApi({ ...profile, ...settings })).rejects.toMatchObject(refusal);
    for (const [first, second] of [
      [profile, settings],
      [settings, profile],
    ])
      await expect(run(updateApi, { id: (await newApi(first)).id, ...second })).rejects.toMatchObject(
        refusal,
      );
  });

  test('a Meilisearch API gets no routes in any other way', async () => {
    const api = await newApi({ profile: 'meilisearch', key_sources: ['bearer', 'header:X-API-Key'] });
    await expect(put(api, { paths: { '/a': { get: {} } } })).rejects.toThrow('cannot have routes');
    await expect(run(saveRoute, { id: api.id, route: get('/a') })).rejects.toThrow('cannot have routes');
  });

  test('strict routes with no routes are a warning', async () => {
    const { id, warnings } = await newApi({ strict_routes: true });
    expect(warnings).toEqual([expect.stringContaining('every request is refused')]);
    expect(await run(saveRoute, { id, route: get('/a') })).not.toHaveProperty('warnings');
  });
});

test('the scope picker gets only the scopes of a tenant’s APIs, and for a customer only those of their plan', async () => {
  const [home, away] = [await node.createTenant(), await node.createTenant()];
  const scopes = {
    'ours:read': 'See\norders',
    'ours:write': '<b>Edit</b>',
    'ours:unused': 'Unused',
    'theirs:read': 'Secret',
  };
  const components = {
    securitySchemes: { oauth: { type: 'oauth2', flows: { clientCredentials: { scopes } } } },
  };
  await put(await newApi({ tenant_ids: [home.id] }), {
    components,
    paths: { '/a': needs('ours:read', 'ours:write', 'admin') },
  });
  await put(await newApi({ tenant_ids: [away.id] }), { components, paths: { '/a': needs('theirs:read') } });
  const plan = await run(createPlan, { name: unique('plan'), scopes: ['read'] });
  const customer = await node.signedIn({ tenant_id: home.id, plan_id: plan.id });
  const admin = await node.signedIn({ tenant_id: home.id, role: 'admin' });
  const seenBy = async (caller, tenant_id?) =>
    (await caller(listRouteScopes, { tenant_id })).filter(({ scope }) => /^(ours|theirs|admin)/.test(scope));

  const read = { scope: 'ours:read', description: 'See orders' };
  const both = [read, { scope: 'ours:write', description: '<b>Edit</b>' }];
  expect(await seenBy(node.as(customer.actor, { asOwner: true }), away.id)).toEqual([read]);
  expect(await seenBy(node.as(admin.actor), away.id)).toEqual(both);
  expect(await seenBy(run, home.id)).toEqual(both);
  expect(await seenBy(run)).toHaveLength(3);
});

test('trying a key names the route and its cost', async () => {
  const routes = [
    get('/docs', { public: true }),
    get('/free', { cost: 0 }),
    { method: 'POST', path: '/search', scopes: ['read'], cost: 5 },
  ];
  const plain = await newApi({ routes });
  const strict = await newApi({ routes, strict_routes: true });
  const metered = await newApi({
    routes,
    meter: 'tokens',
    reserve: 100,
    upstream_url: 'http://upstream.test',
  });
  const { plaintext_key } = await node.createKey({ scopes: ['read'], budget: { limit: 50, period: 'day' } });
  for (const [{ slug }, request, key, code, words] of [
    [plain, 'POST /search', plaintext_key, 'VALID', 'POST /search matches. It costs 5 units.'],
    [plain, 'POST /search', '', 'NOT_FOUND', 'POST /search matches. It costs 5 units.'],
    [plain, 'GET /docs', '', 'VALID', 'GET /docs matches. It is public'],
    [
      plain,
      'PUT /other',
      plaintext_key,
      'INSUFFICIENT_SCOPE',
      'No route matches, so the default scope applies. It costs 1 unit.',
    ],
    [strict, 'GET /other', plaintext_key, 'API_NOT_ALLOWED', 'No route matches, so the request is refused.'],
    [metered, 'POST /search', plaintext_key, 'VALID', 'holds 5 units'],
    [metered, 'GET /other', plaintext_key, 'QUOTA_EXCEEDED', 'holds 100 units'],
    [metered, 'GET /free', plaintext_key, 'VALID', 'It is free.'],
    [await newApi(), 'GET /docs', plaintext_key, 'VALID', undefined],
  ]) {
    const [method, path] = request.split(' ');
    expect(await run(tryKey, { key, api: slug, method, path }), request).toMatchObject({
      code,
      route_explanation: words && expect.stringContaining(words),
    });
  }
});
