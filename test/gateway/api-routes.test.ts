import express from 'express';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mount, refusalOf, startUpstream } from '../support/upstream';
import { customerOf } from './customers';
import { gatewayServer } from './shared-server';
import { streamingApi } from './streaming-api';

const { server, upstream, key: fullKey } = await gatewayServer();
const routes = [
  { method: 'POST', path: '/search', scopes: ['read'], cost: 5 },
  { path: '/reports/{id}', scopes: ['reports.export'] },
  { path: '/ping', cost: 0 },
  { method: 'GET', path: '/health', public: true },
];

/** Each of the three ways to check a request, as the status that the client should get. */
const SURFACES = {
  gateway: async (api, request, key) => (await api.send(request, { key })).status,
  async 'auth hook'({ slug, mount_path }, request, key) {
    const [method, path] = request.split(' ');
    const headers = { 'x-forwarded-method': method, 'x-forwarded-uri': mount_path + path };
    return (await server.call(`GET /api/v1/auth?api=${slug}`, { key: key ?? null, headers })).status;
  },
  async 'verify route'({ slug }, request, key) {
    const [method, path] = request.split(' ');
    const { code } = await server.api('POST /verify', { key: key?.plaintext_key, api: slug, method, path });
    return { VALID: 200, NOT_FOUND: 401, RATE_LIMITED: 429 }[code] ?? 403;
  },
};

describe.each(Object.keys(SURFACES))('routes at the %s', (surface) => {
  const status = SURFACES[surface];

  test('replace the default scope, cost their units, and count as one request', async () => {
    const api = await mount(server, upstream, { routes });
    const { key, left } = await customerOf(server, {
      credits: 11,
      key: { scopes: ['read'], rate_limit_max: 4 },
    });
    const statuses = [];
    for (const request of [
      'POST /search',
      'POST /other',
      'GET /reports/1',
      'POST /search',
      'GET /other',
      'GET /ping',
      'GET /ping',
    ])
      statuses.push(await status(api, request, key));
    expect([statuses, await left()]).toEqual([[200, 403, 403, 200, 200, 200, 429], 0]);
  });

  test('can be public or strict, and an edit applies to the next request', async () => {
    const api = await mount(server, upstream, { routes, strict_routes: true });
    const seen = async () => [
      await status(api, 'GET /health'),
      await status(api, 'GET /health', { plaintext_key: 'not a key' }),
      await status(api, 'POST /health'),
      await status(api, 'GET /other', fullKey),
    ];
    expect(await seen()).toEqual([200, 200, 401, 403]);
    await server.api(`PATCH /apis/${api.id}`, { routes: [], strict_routes: false });
    expect(await seen()).toEqual([401, 401, 401, 200]);
  });
});

describe('routes', () => {
  test('a public route gets no key and no identity, and costs nothing', async () => {
    const api = await mount(server, upstream, { routes });
    const { key, left } = await customerOf(server, { credits: 1 });
    const { body } = await api.send('GET /health', { key, headers: { 'x-keyward-user-id': 'forged' } });
    expect(Object.keys(body.headers).filter((name) => /keyward|authorization/.test(name))).toEqual([]);
    expect([await left(), (await api.send(`GET ${api.mount_path}/health`)).status]).toEqual([1, 401]);
  });

  test('a verdict and the log name the route, and what it needs', async () => {
    const api = await mount(server, upstream, { routes });
    const { key, log } = await customerOf(server, { credits: 9 });
    const verdict = (method, path, more?) =>
      server.api('POST /verify', { key: key.plaintext_key, api: api.slug, method, path, ...more });
    expect(await verdict('GET', '/reports/7')).toMatchObject({
      route: { method: null, path: '/reports/{id}' },
      message: '/reports/{id} needs a key with the scope "reports.export".',
    });
    expect(await verdict('POST', '/search', { cost: 2 })).toMatchObject({
      cost: 5,
      credits: { remaining: 7 },
    });
    expect(await verdict('GET', '/health')).toMatchObject({ valid: true, public: true, key_id: key.id });
    expect(await verdict('GET', '/health', { key: null, scopes: ['staff'] })).toEqual({
      valid: false,
      code: 'NOT_FOUND',
    });
    await expect
      .poll(log)
      .toMatchObject([{ reason: expect.stringContaining('"reports.export"') }, { units: 2 }]);
  });

  test('deleting an API opens none of its routes, at the hook or through an API around it', async () => {
    const outer = await mount(server, upstream, { routes: [{ path: '/*', public: true }] });
    const inner = await mount(server, upstream, { routes, mount_path: `${outer.mount_path}/inner` });
    await server.api(`DELETE /apis/${inner.id}`);
    expect([
      await SURFACES['auth hook'](inner, 'GET /reports/1', fullKey),
      refusalOf(await inner.send('GET /reports/1', { key: fullKey })),
      refusalOf(await inner.send('GET /other')),
      refusalOf(await inner.send('GET /other', { key: fullKey })),
    ]).toEqual([403, '403 forbidden', '401 unauthorized', '200']);
  });

  test('a stream is closed when its route stops being public', async () => {
    const { api, openEvents } = await streamingApi(server);
    await server.api(`PATCH /apis/${api.id}`, { routes: [{ path: '/events', public: true }] });
    const stream = await openEvents(undefined);
    await server.api(`PATCH /apis/${api.id}`, { routes: [] });
    expect([stream.first, await stream.ended]).toEqual(['data: one\n\n', 'cut']);
  });

  test('no spelling of a path reaches a protected route through a public or a cheaper one', async () => {
    const app = express().get(['/admin{.:format}', '/admin/*rest'], (_, response) =>
      response.json({ reached: 'admin' }),
    );
    app
      .get('/render/:id', (_, response) => response.json({ reached: 'render' }))
      .use((_, response) => response.json({}));
    // Express gets each request as it came, and also after it was decoded or resolved as other servers do.
    const readers = [
      (url) => url,
      decodeURIComponent,
      (url) => new URL(decodeURIComponent(url), 'http://host').pathname,
    ];
    const site = await startUpstream((request, response) => {
      try {
        request.url = encodeURI(readers[request.headers.reader](request.url)).replaceAll('%25', '%');
      } catch {
        return response.end('{}');
      }
      app(request, response);
    });
    const api = await mount(server, site, {
      routes: [
        { path: '/*', public: true },
        { path: '/admin', scopes: ['staff'] },
        { path: '/admin/*', scopes: ['staff'] },
        { path: '/render/{id}', cost: 9 },
        { path: '/render/free', cost: 0 },
      ],
    });
    const { key } = await customerOf(server, { credits: 8 });
    const slash = fc.constantFrom(
      '/',
      '/',
      '/',
      '//',
      '%2f',
      '%5c',
      '/./',
      '/x/../',
      '/x/%2e%2e/',
      '/render/free/../../',
    );
    const word = (...spellings) => fc.constantFrom(...spellings);
    const path = fc.oneof(
      fc.tuple(
        slash,
        word('admin', 'ADMIN', '%61dmin', 'ad%09min'),
        word('', '/', '.json', '/x', '%2fx', '%3f', '%20', '%23'),
      ),
      fc.tuple(
        slash,
        word('render', 'Render', '%72ender'),
        slash,
        word('7', '7/', 'free.7', 'free/../7', 'free%2f..%2f7'),
      ),
    );
    let direct = 0;
    await fc.assert(
      fc.asyncProperty(path, fc.nat(2), async (pieces, reader) => {
        const [target, headers] = [`/${pieces.join('').replace(/^\//, '')}`, { reader }];
        if ((await (await fetch(site.url + target, { headers })).json()).reached) direct++;
        expect((await api.send(`GET ${target}`, { key, headers })).body?.reached, target).toBeUndefined();
      }),
      { seed: 18, numRuns: 300 },
    );
    expect([
      direct > 100,
      (await api.send('GET /render/free', { key, headers: { reader: 0 } })).status,
    ]).toEqual([true, 200]);
  });
});
