import { getRequestListener } from '@hono/node-server';
import express from 'express';
import { Hono } from 'hono';
import { describe, expect, test } from 'vitest';
import { expressGuard, honoGuard, nextGuard } from '@/sdk';
import * as released from '../fixtures/releases/0.1.0/sdk.js';
import { request } from '../support/processes';
import { listen } from '../support/proxies';
import { client, keyWithCredits, left, server, verifyKey, webRequest } from './shared-server';

const routes = [
  { method: 'GET', path: '/status', public: true },
  { method: 'POST', path: '/search', scopes: ['read'], cost: 5 },
  { path: '/free', cost: 0 },
  { path: '/{store}/free', cost: 2 },
  { path: '/admin', scopes: ['shop.admin'] },
];
await server.api('POST /apis', {
  slug: 'routed',
  routes,
  mount_path: '/shop',
  upstream_url: await listen((_, response) => response.end()),
});
await server.api('POST /apis', { slug: 'strict', routes, strict_routes: true });

/** Each answers every allowed request with the id of its key, or with null. */
const FRAMEWORKS = {
  Express: (options) =>
    express().use(expressGuard(client, options)(), (_, response) =>
      response.json(response.locals.apiKey?.key_id ?? null),
    ),
  Hono(options) {
    const app = new Hono().use(honoGuard(client, options)(), async (context) =>
      context.json(context.get('apiKey')?.key_id ?? null),
    );
    return getRequestListener(app.fetch, { overrideGlobalObjects: false });
  },
  Next(options) {
    const route = nextGuard(client, options)((_, __, key) => Response.json(key?.key_id ?? null));
    return getRequestListener((incoming) => route(incoming, {}), { overrideGlobalObjects: false });
  },
};

describe.each(Object.keys(FRAMEWORKS))('routes and key sources in %s', (framework) => {
  async function serve(options) {
    const url = await listen(FRAMEWORKS[framework]({ api: 'routed', basePath: '/shop', ...options }));
    return async (route, more?) => {
      const { status, body } = await request(url, route, more);
      return status === 200 ? body : `${status} ${body.error.message}`;
    };
  }

  test('the key is read from the sources that are named, in their order, and from no other', async () => {
    const call = await serve({ keySources: ['header:X-Goog-Api-Key', 'basic', 'query:key', 'websocket'] });
    const { id, plaintext_key: key } = await server.createKey();
    for (const headers of [
      { 'x-goog-api-key': key, authorization: `Basic ${btoa('ak_unknown:')}` },
      { authorization: `Basic ${btoa(`${key}:`)}` },
      { 'sec-websocket-protocol': `bearer, ${key}` },
    ])
      expect(await call('GET /shop/orders', { headers })).toBe(id);
    expect(await call(`GET /shop/orders?page=2&key=${key}`)).toBe(id);
    expect(await call('GET /shop/orders', { key })).toBe('401 Missing API key');
  });

  test('a public route needs no key with allowPublic, and has an identity only with a working one', async () => {
    const call = await serve({ allowPublic: true });
    const { id, key } = await keyWithCredits(3);
    for (const useless of [undefined, 'ak_unknown', 'k'.repeat(513)])
      expect(await call('GET /shop/status', { key: useless })).toBeNull();
    expect([await call('GET /shop/status', { key }), await left(key)]).toEqual([id, 3]);
    for (const route of [
      'POST /shop/status',
      'GET /shop/orders',
      'GET /status',
      'GET /shop/shop/status',

      'GET /shop/status%2F..%2Fadmin',
    ])
      expect(await call(route)).toBe('401 Missing API key');
    expect(await call('GET /shop/orders', { key: 'k'.repeat(513) })).toMatch(/^401 Invalid API key/);
  });

  test('a public route still needs a working key without allowPublic, or if the code asks for a scope', async () => {
    const { id, plaintext_key: key } = await server.createKey({ scopes: ['reports'] });
    for (const call of [await serve({}), await serve({ allowPublic: true, scopes: ['reports'] })]) {
      expect(await call('GET /shop/status')).toBe('401 Missing API key');
      expect(await call('GET /shop/status', { key: 'ak_unknown' })).toMatch(/^401 Invalid API key/);
      expect(await call('GET /shop/status', { key })).toBe(id);
    }
  });

  test('a route’s refusal is explained, and no spelling of the base path avoids it', async () => {
    const key = await server.createKey();
    const [call, strict] = [await serve({}), await serve({ api: 'strict' })];
    expect(await call('GET /shop/admin', { key })).toBe(
      '403 /admin needs a key with the scope "shop.admin".',
    );
    expect(await strict('GET /shop/orders', { key })).toBe(
      '403 This API has no route for this method and path.',
    );
    for (const path of [
      '/SHOP/admin',
      '/%73hop/admin',
      '/shop/%61dmin',
      '/shop/admin/%2e%2e%2f%2e%2e%2fshop/admin',
    ])
      expect(await call(`GET ${path}`, { key }), path).toMatch(/^403/);
  });
});

describe('a route’s cost', () => {
  test.each([
    ['/search', [{}], 5, 1],
    ['/search', [{}, {}, { scopes: ['write'] }], 5, 1],
    ['/search', [{ cost: 0 }, {}], 5, 1],
    ['/search', [{}, { cost: 3 }], 5, 1],
    ['/search', [{}, { cost: 7 }], 7, 3],
    ['/search', [{ cost: 2 }], 2, 2],
    ['/search', [{ cost: 2 }, {}], 5, 5],
    ['/search', [{ reserve: 9 }, {}], 9, 1],
    ['/free', [{}, {}, { scopes: ['read'] }], 0, 1],
    ['/orders', [{}, { scopes: ['read'] }], 1, 1],
  ])(
    'POST %s behind %j takes %i units, and %i from the rate limit',
    async (path, checks, units, requests) => {
      const { key } = await keyWithCredits(20, { rate_limit_max: 20 });
      const incoming = webRequest(key, path, { method: 'POST' });
      for (const check of checks)
        expect((await nextGuard(client, { api: 'routed' }).check(incoming, check)).allowed).toBe(true);
      expect(await client.verify({ key, cost: 0 })).toMatchObject({
        credits: { remaining: 20 - units },
        rate_limit: { remaining: 20 - requests },
      });
    },
  );
});

test('a path that repeats the base path pays for the route that the server will choose', async () => {
  const { key } = await keyWithCredits(20);
  await nextGuard(client, { api: 'routed', basePath: '/shop' }).check(webRequest(key, '/shop/shop/free'));
  expect(await left(key)).toBe(18);
});

describe('a public route', () => {
  const status = { api: 'routed', method: 'GET', path: '/status' };

  test('is valid to the client only with a working key', async () => {
    const { id, key } = await keyWithCredits(3);
    expect(await client.verify({ key, ...status })).toMatchObject({ valid: true, public: true, key_id: id });
    for (const useless of ['', 'ak_unknown'])
      expect(await client.verify({ key: useless, ...status })).toMatchObject({
        valid: false,
        code: 'NOT_FOUND',
        public: true,
      });
  });

  test('holds and charges nothing for code that reserves and settles', async () => {
    const { key } = await keyWithCredits(3);
    const { reservation_id } = await client.reserve({ key, ...status, reserve: 50 });
    expect(await client.settle({ reservation_id, cost: 2 })).toEqual({ charged: 0 });

    const errors = [];
    const guard = nextGuard(client, {
      api: 'routed',
      allowPublic: true,
      reserve: 50,
      onError: (error) => errors.push(error),
    });
    for (const incoming of [webRequest(key, '/status'), webRequest('', '/status')]) {
      expect((await guard.check(incoming)).allowed).toBe(true);
      await guard.settle(incoming, 2);
    }
    expect([await left(key), errors]).toEqual([3, []]);
  });

  test('never gives a handler of 0.1.0’s SDK a verdict without a key', async () => {
    const guard = released.nextGuard(released.createClient({ url: server.url, verifyKey }), {
      api: 'routed',
      onError() {},
    });
    expect((await guard.check(webRequest('ak_unknown', '/status'))).allowed).toBe(false);
    expect((await guard.check(webRequest(await server.createKey(), '/status'))).allowed).toBe(true);
  });
});

test.each([
  { keySources: [] },
  { keySources: ['cookie:key'] },
  { keySources: 'bearer' },
  { keySources: ['bearer', null] },
  { allowPublic: true },
])('a guard with %j is refused when it is made', (options) =>
  expect(() => nextGuard(client, options)).toThrow(`${Object.keys(options)[0]}: Expected`),
);
