import { inspect } from 'node:util';
import express from 'express';
import { Hono } from 'hono';
import { describe, expect, test } from 'vitest';
import { createClient, expressGuard, honoGuard, isKeywardError, nextGuard } from '@/sdk';
import { times } from '../support/basics';
import { request } from '../support/processes';
import { listen } from '../support/proxies';
import { client, server, verifyKey, webRequest } from './shared-server';

const CLIENT_KEY = `sk_live_${'ab'.repeat(32)}`;

const answering = (status, body, headers?) =>
  listen((_, response) => response.writeHead(status, headers).end(JSON.stringify(body)));

const remaining = async (key) =>
  (await client.verify({ key: key.plaintext_key, cost: 0 })).rate_limit.remaining;

describe('the client', () => {
  test('resolves with a verdict, valid or not', async () => {
    const key = await server.createKey({ metadata: { team: 'billing' }, rate_limit_max: 5 });
    expect(await client.verify({ key: key.plaintext_key, cost: 2 })).toMatchObject({
      valid: true,
      key_id: key.id,
      metadata: { team: 'billing' },
      rate_limit: { remaining: 3 },
    });
    expect(await client.verify({ key: 'ak_unknown' })).toEqual({ valid: false, code: 'NOT_FOUND' });
  });

  test.each([
    { url: undefined },
    { url: 'localhost:3000' },
    { url: `https://user:${CLIENT_KEY}@127.0.0.1` },
    { verifyKey: undefined },
    { verifyKey: `${CLIENT_KEY}\nmore` },
    { timeoutMs: 0 },
  ])('names bad option %# without quoting it', (bad) => {
    const create = () => createClient({ url: server.url, verifyKey, ...bad });
    expect(create).toThrow(`${Object.keys(bad)[0]}: Expected`);
    expect(create).not.toThrow(CLIENT_KEY);
  });

  test('follows no redirect', async () => {
    let followed = 0;
    const location = await listen((_, response) => response.end(String(++followed)));
    const url = await answering(307, {}, { location });
    await expect(createClient({ url, verifyKey }).verify({ key: CLIENT_KEY })).rejects.toMatchObject({
      code: 'BAD_RESPONSE',
      status: 307,
    });
    expect(followed).toBe(0);
  });
});

describe('failing closed', () => {
  const valid = { valid: true, code: 'VALID', key_id: 'id', scopes: [] };
  const at = async (url, more?) => ({ url: await url, ...more });

  test.each([
    ['a dropped connection', 'UNREACHABLE', () => at(listen(({ socket }) => socket.destroy()))],
    [
      'no answer',
      'TIMEOUT',
      () =>
        at(
          listen(() => {}),
          { timeoutMs: 50 },
        ),
    ],
    [
      'half an answer',
      'TIMEOUT',
      () =>
        at(
          listen((_, response) => response.write('{')),
          { timeoutMs: 50 },
        ),
    ],
    ['a page', 'BAD_RESPONSE', () => at(listen((_, response) => response.end('<html>')))],
    ['null', 'BAD_RESPONSE', () => at(answering(200, null))],
    ['a bare "valid"', 'BAD_RESPONSE', () => at(answering(200, { valid: true }))],
    ['a contradiction', 'BAD_RESPONSE', () => at(answering(200, { ...valid, code: 'REVOKED' }))],
    ['a pass with an unknown code', 'BAD_RESPONSE', () => at(answering(200, { ...valid, code: 'NEW' }))],
    ['a broken limit', 'BAD_RESPONSE', () => at(answering(200, { ...valid, quota: { limit: 'a\nb' } }))],
    [
      'broken credits',
      'BAD_RESPONSE',
      () => at(answering(200, { ...valid, credits: { remaining: 'a\nb' } })),
    ],
    [
      'a broken budget',
      'BAD_RESPONSE',
      () => at(answering(200, { ...valid, budget: { limit: 1, remaining: 1, reset_at: 'soon' } })),
    ],
    [
      'a message that is not text',
      'BAD_RESPONSE',
      () => at(answering(200, { valid: false, code: 'SUSPENDED', message: {} })),
    ],
    ['a verdict in an error', 'UNAVAILABLE', () => at(answering(503, valid))],
    [
      'an error that quotes both keys',
      'UNAVAILABLE',
      () => at(answering(500, { error: { message: `${CLIENT_KEY} ${verifyKey}` } })),
    ],
    ['an unknown verify key', 'CALLER_REJECTED', () => ({ verifyKey: CLIENT_KEY })],
    [
      'a verify key without the scope',
      'CALLER_REJECTED',
      async () => ({ verifyKey: (await server.createKey()).plaintext_key }),
    ],
  ])('%s is a 503, and onError receives %s', async (_, code, arrange) => {
    const errors = [];
    const broken = createClient({ url: server.url, verifyKey, ...(await arrange()) });
    const guard = nextGuard(broken, { onError: (error) => errors.push(error) });
    const response = await guard(() => new Response('let through'))(webRequest(CLIENT_KEY), {});
    expect([response.status, response.headers.get('retry-after')]).toEqual([503, '1']);
    expect((await response.json()).errors[0].code).toBe('unavailable');
    expect(errors.filter(isKeywardError).map((error) => error.code)).toEqual([code]);
    expect(inspect([errors, broken], { depth: null })).not.toMatch(/[0-9a-f]{64}/);
  });

  test('a refusal with a code from a later Keyward is a 403, not an outage', async () => {
    const verdict = { valid: false, code: 'SOMETHING_NEW' };
    const later = createClient({ url: await answering(200, verdict), verifyKey });
    expect(await later.verify({ key: CLIENT_KEY })).toEqual(verdict);
    const response = await nextGuard(later)(() => new Response('let through'))(webRequest(CLIENT_KEY), {});
    expect([response.status, (await response.json()).errors[0].code]).toEqual([403, 'forbidden']);
  });

  test.each([NaN, -1, 0.5, 2e9])('a cost of %d is a 503 that spends nothing', async (cost) => {
    const key = await server.createKey({ rate_limit_max: 5 });
    const errors = [];
    const guard = nextGuard(client, { cost: () => cost, onError: (error) => errors.push(error) });
    expect((await guard.check(webRequest(key))).status).toBe(503);
    expect(errors).toMatchObject([{ code: 'INVALID_REQUEST', message: expect.stringContaining('cost') }]);
    expect(await remaining(key)).toBe(5);
  });

  test('an option that throws reaches Express’s error handler, not the route', async () => {
    const app = express()
      .use(expressGuard(client)({ scopes: () => Promise.reject(undefined) }))
      .get('/orders', (_, response) => response.end());
    expect((await request(await listen(app), 'GET /orders', { key: CLIENT_KEY })).status).toBe(500);
  });
});

describe('charging', () => {
  test('checks of one request cost one unit, at once and through several guards', async () => {
    const key = await server.createKey({ scopes: ['*'], rate_limit_max: 5 });
    const incoming = webRequest(key);
    const outcomes = await times(4, (index) =>
      nextGuard(createClient({ url: server.url, verifyKey })).check(incoming, { scopes: [`scope${index}`] }),
    );
    expect(outcomes.map(({ allowed }) => allowed)).toEqual([true, true, true, true]);
    expect(await remaining(key)).toBe(4);
  });

  test('repeating a check makes no second call', async () => {
    const key = await server.createKey();
    let calls = 0;
    const guard = nextGuard({ ...client, verify: (input) => (calls++, client.verify(input)) });
    const incoming = webRequest(key);
    const outcomes = await times(2, () => guard.check(incoming));
    expect(outcomes.map((outcome) => outcome.key.key_id)).toEqual([key.id, key.id]);
    expect(calls).toBe(1);
  });

  test('a request pays the highest cost named, and cost 0 spends nothing', async () => {
    const key = await server.createKey({ rate_limit_max: 10 });
    const guard = honoGuard(client);
    const app = new Hono()
      .get('/free', guard({ cost: 0 }), (context) => context.text('free'))
      .get('/bulk', guard(), guard({ cost: async ({ req }) => Number(req.query('rows')) }), () =>
        Response.redirect('http://127.0.0.1/done'),
      );
    const seen = async (target) => {
      const { status, headers } = await app.request(webRequest(key, target));
      return [status, headers.get('x-ratelimit-remaining')];
    };
    expect(await seen('/free')).toEqual([200, '10']);
    expect(await seen('/bulk?rows=4')).toEqual([302, '6']);
    expect(await seen('/bulk?rows=7')).toEqual([429, '5']);
  });

  test('a check’s scopes add to the guard’s', async () => {
    const key = await server.createKey({ scopes: ['read', 'b'] });
    const outcome = await nextGuard(client, { scopes: ['a'] }).check(webRequest(key), {
      scopes: () => ['b'],
    });
    expect(outcome.status).toBe(403);
  });

  test('a route handler’s immutable response gets the limit headers', async () => {
    const key = await server.createKey({ rate_limit_max: 5 });
    const response = await nextGuard(client)(() => Response.redirect('http://127.0.0.1/a'))(
      webRequest(key),
      {},
    );
    expect(Object.fromEntries(response.headers)).toMatchObject({
      location: 'http://127.0.0.1/a',
      'x-ratelimit-remaining': '4',
    });
  });
});

describe('the facts of a request', () => {
  test('the method decides between reading and writing', async () => {
    const key = await server.createKey({ scopes: ['orders:read'] });
    const guard = nextGuard(client);
    expect((await guard.check(webRequest(key))).allowed).toBe(true);
    expect((await guard.check(webRequest(key, '/orders', { method: 'POST' }))).status).toBe(403);
  });

  test('the user agent reaches the request log, and no user agent is too long', async () => {
    const { id, plaintext_key: key } = await server.createKey();
    const headers = { 'x-api-key': key, 'user-agent': 'shop/1 '.padEnd(20_000, 'é') };
    expect((await nextGuard(client).check(webRequest(key, '/orders', { headers }))).allowed).toBe(true);
    await expect
      .poll(() => server.api(`GET /requests?key_id=${id}`))
      .toMatchObject([{ user_agent: expect.stringMatching(/^shop\/1 .{249}$/) }]);
  });

  test('the longest path and referrer still fit the verify route, and a longer path is a 414', async () => {
    const { plaintext_key: key } = await server.createKey();
    const check = (length) =>
      nextGuard(client).check(
        webRequest(key, `/${'x'.repeat(length - 1)}`, {
          headers: { 'x-api-key': key, referer: 'é'.repeat(2048) },
        }),
      );
    expect((await check(4096)).allowed).toBe(true);
    expect((await check(4097)).status).toBe(414);
    expect((await check(20_000)).status).toBe(414);
  });

  test('the ip option is trusted, and an invalid value counts as an unknown IP address', async () => {
    const key = await server.createKey({ restrictions: { ips: ['203.0.113.9', '2001:db8::/32'] } });
    const status = async (ip, asked = key) =>
      (await nextGuard(client, { ip: () => ip }).check(webRequest(asked))).status ?? 200;
    for (const ip of ['203.0.113.9', '::ffff:203.0.113.9', '2001:DB8::1%eth0'])
      expect(await status(ip)).toBe(200);
    for (const ip of [null, '203.0.113.8', '203.0.113.9, ::1', 'unknown']) expect(await status(ip)).toBe(403);
    expect(await status('unknown', await server.createKey())).toBe(200);
  });

  test('in Hono, the IP address is unknown without the ip option', async () => {
    const key = await server.createKey({ restrictions: { ips: ['0.0.0.0/0'] } });
    const app = new Hono().use(honoGuard(client)()).get('/orders', (context) => context.text('let through'));
    const headers = { 'x-api-key': key.plaintext_key, 'x-forwarded-for': '203.0.113.9' };
    expect((await app.request('/orders', { headers })).status).toBe(403);
  });
});
