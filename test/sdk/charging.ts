import { once } from 'node:events';
import { inspect } from 'node:util';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import { Hono } from 'hono';
import { describe, expect, test, vi } from 'vitest';
import { createClient, expressGuard, honoGuard, nextGuard } from '@/sdk';
import * as released from '../fixtures/releases/0.1.0/sdk.js';
import { tally, times } from '../support/basics';
import { listen } from '../support/proxies';
import { client, keyWithCredits, left, server, verifyKey, webRequest } from './shared-server';

function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

/** A client whose calls to settle meet one of `faults` each, and reach Keyward once those have run out. */
async function clientWith(faults) {
  const attempts = [];
  const url = await listen(async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray());
    const forward = () => server.call(`POST ${incoming.url}`, { key: verifyKey, body });
    const fault = incoming.url.endsWith('/settle') && faults[attempts.push(JSON.parse(body)) - 1];
    if (typeof fault === 'number') return response.writeHead(fault).end();
    if (fault === 'lost answer') return forward().then(() => response.destroy());
    await fault;
    const { status, text } = await forward();
    response.writeHead(status).end(text);
  });
  return { attempts, client: createClient({ url, verifyKey }) };
}

describe('reserving with the client', () => {
  test('reserves, settles, and gets the same answer for a repeat', async () => {
    const { key, user } = await keyWithCredits(100, { budget: { limit: 500, period: 'lifetime' } });
    const verdict = await client.reserve({ key, reserve: 60 });
    expect(verdict).toMatchObject({
      valid: true,
      external_id: user.external_id,
      credits: { remaining: 40 },
      budget: { limit: 500, remaining: 440, reset_at: null },
    });
    expect(await client.reserve({ key, reserve: 41 })).toMatchObject({
      code: 'QUOTA_EXCEEDED',
      reason: 'credits',
    });
    for (const cost of [25, 25, 70])
      expect(await client.settle({ reservation_id: verdict.reservation_id, cost })).toEqual({ charged: 25 });
    expect(await left(key)).toBe(75);
  });

  test.each([NaN, Infinity, -1, 0.5, 1e9 + 1, '5', null, undefined])(
    'refuses %o units before it calls',
    async (units) => {
      const calls = [];
      const counted = createClient({
        url: await listen((_, response) => calls.push(response.end())),
        verifyKey,
      });
      const invalid = (field) => ({
        code: 'INVALID_REQUEST',
        message: expect.stringContaining(`${field}: Expected`),
      });
      await expect(counted.reserve({ key: 'k', reserve: units })).rejects.toMatchObject(invalid('reserve'));
      await expect(counted.settle({ reservation_id: 'r', cost: units })).rejects.toMatchObject(
        invalid('cost'),
      );
      expect(calls).toEqual([]);
    },
  );

  test('does not take a verdict without a reservation for one, nor any 200 for a settlement', async () => {
    const verdict = { valid: true, code: 'VALID', key_id: 'id', scopes: [] };
    const other = createClient({
      url: await listen((_, response) => response.end(JSON.stringify(verdict))),
      verifyKey,
    });
    await expect(other.reserve({ key: 'k', reserve: 1 })).rejects.toMatchObject({ code: 'BAD_RESPONSE' });
    await expect(other.settle({ reservation_id: 'r', cost: 1 })).rejects.toMatchObject({
      code: 'BAD_RESPONSE',
    });
  });

  test('settles through an outage, and charges once although an answer was lost', async () => {
    const { key } = await keyWithCredits(100);
    const flaky = await clientWith(['lost answer', 503]);
    const { reservation_id } = await flaky.client.reserve({ key, reserve: 60 });
    expect(await flaky.client.settle({ reservation_id, cost: 25 })).toEqual({ charged: 25 });
    expect([flaky.attempts.length, await left(key)]).toEqual([3, 75]);
  });

  test('does not retry for an unknown reservation, and tells it from a wrong URL', async () => {
    const direct = await clientWith([]);
    await expect(direct.client.settle({ reservation_id: 'unknown', cost: 1 })).rejects.toMatchObject({
      code: 'RESERVATION_NOT_FOUND',
      status: 404,
    });
    expect(direct.attempts).toHaveLength(1);
    const elsewhere = await clientWith([404]);
    await expect(elsewhere.client.settle({ reservation_id: 'unknown', cost: 1 })).rejects.toMatchObject({
      code: 'BAD_RESPONSE',
    });
  });
});

/**
 * Each serves `handler` behind one guard for each entry of `stack`. The handler returns a status, or a generator of the
 * chunks of a stream.
 */
const FRAMEWORKS = {
  Express(keyward, options, stack, handler) {
    const guard = expressGuard(keyward, options);
    return express()
      .get('/orders', ...stack.map((more) => guard(more)), async (incoming, response) => {
        const answer = await handler({
          settle: (cost) => guard.settle(incoming, cost),
          check: (more) => guard.check(incoming, more),
          disconnected: () => once(response, 'close'),
        });
        if (typeof answer === 'number') return response.status(answer).end();
        for await (const chunk of answer) response.write(chunk);
        response.end();
      })
      .use((error, _, response, next) => (response.status(500).headersSent ? next(error) : response.end()));
  },
  Hono(keyward, options, stack, handler) {
    const guard = honoGuard(keyward, options);
    const app = new Hono()
      .get('/orders', ...stack.map((more) => guard(more)), (context) =>
        webResponse(handler, guard, context, context.req.raw),
      )
      .onError((_, context) => context.body(null, 500));
    return getRequestListener(app.fetch, { overrideGlobalObjects: false });
  },
  // test/sdk-examples.test.ts runs this guard in Next itself.
  Next(keyward, options, stack, handler) {
    const guard = nextGuard(keyward, options);
    const route = stack.reduceRight(
      (inner, more) => guard(inner, more),
      (incoming) => webResponse(handler, guard, incoming, incoming),
    );
    return getRequestListener((incoming) => route(incoming, {}), { overrideGlobalObjects: false });
  },
};

async function webResponse(handler, guard, source, incoming) {
  const answer = await handler({
    settle: (cost) => guard.settle(source, cost),
    check: (more) => guard.check(source, more),
    disconnected: () => once(incoming.signal, 'abort'),
  });
  if (typeof answer === 'number') return new Response(null, { status: answer });
  return new Response(ReadableStream.from(answer).pipeThrough(new TextEncoderStream()));
}

describe.each(Object.keys(FRAMEWORKS))('a handler in %s', (framework) => {
  async function serve(handler, { stack = [{ reserve: 60 }], keyward = client, ...options } = {}) {
    const { key } = await keyWithCredits(100);
    const [errors, settling] = [[], []];
    const hooks = { onError: (error) => errors.push(error), waitUntil: (promise) => settling.push(promise) };
    const url = await listen(FRAMEWORKS[framework](keyward, { ...hooks, ...options }, stack, handler));
    return {
      errors,
      get: (init?) => fetch(`${url}/orders`, { headers: { 'x-api-key': key }, ...init }),
      leftNow: () => left(key),
      /** The first call gives the server a turn to see that its response has closed. */
      left: () =>
        left(key)
          .then(() => Promise.all(settling))
          .then(() => left(key)),
    };
  }

  const naming =
    (...costs) =>
    ({ settle }) => (costs.forEach((cost) => settle(cost)), 200);
  const throwing = () => Promise.reject(new Error('The handler failed.'));

  test.each([
    ['names a cost', naming(25), 200, 75],
    ['names a cost of 0', naming(0), 200, 100],
    ['names more than it reserved', naming(90), 200, 10],
    ['names the same cost twice', naming(25, 25), 200, 75],
    ['names no cost', naming(), 200, 40],
    ['throws', throwing, 500, 100],
    ['answers with an error', () => 422, 422, 100],
    ['names a cost and throws', (tools) => (tools.settle(25), throwing()), 500, 75],
  ])('%s', async (_, handler, status, remaining) => {
    const app = await serve(handler);
    expect((await app.get()).status).toBe(status);
    expect([await app.left(), app.errors]).toEqual([remaining, []]);
  });

  test.each([
    ['two costs', naming(25, 30), 75, 'already has a final cost of 25'],
    ['an invalid cost', naming(NaN), 40, 'cost: Expected a whole number'],
    ['an invalid cost and then a valid one', naming(-1, 25), 75, 'cost: Expected a whole number'],
  ])('names %s, and onError is told', async (_, handler, remaining, message) => {
    const app = await serve(handler);
    expect([(await app.get()).status, await app.left()]).toEqual([200, remaining]);
    expect(app.errors).toMatchObject([
      { code: 'INVALID_REQUEST', message: expect.stringContaining(message) },
    ]);
  });

  test('names a cost without a reservation, and onError is told', async () => {
    const app = await serve(naming(25), { stack: [{}] });
    expect([(await app.get()).status, await app.left()]).toEqual([200, 99]);
    expect(app.errors).toMatchObject([{ message: expect.stringContaining('reserved no units') }]);
  });

  test('names the cost at the end of a stream', async () => {
    const rest = gate();
    const app = await serve(async function* ({ settle }) {
      yield 'first';
      await rest;
      yield 'last';
      settle(25);
    });
    const response = await app.get();
    expect([response.headers.get('x-credits-remaining'), await app.left()]).toEqual(['40', 40]);
    rest.open();
    expect([await response.text(), await app.left(), app.errors]).toEqual(['firstlast', 75, []]);
  });

  test('names the cost after the response has ended', async () => {
    let later;
    const app = await serve(({ settle }) => ((later = settle), 200));
    expect([await (await app.get()).text(), await app.left()]).toEqual(['', 40]);
    await later(25);
    expect([await app.leftNow(), app.errors]).toEqual([75, []]);
  });

  test('fails amid a stream, which is not free', async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    const rest = gate();
    const app = await serve(async function* () {
      yield 'first';
      await rest.then(throwing);
    });
    const response = await app.get();
    rest.open();
    await response.text().catch(() => {});
    expect([response.status, await app.left()]).toEqual([200, 40]);
  });

  test.each([
    ['names a cost', naming(25), 75],
    ['throws', throwing, 40],
  ])('%s after its client has disconnected', async (_, handler, remaining) => {
    const [caller, noticed] = [new AbortController(), gate()];
    const app = await serve(async (tools) => {
      const disconnected = tools.disconnected();
      caller.abort();
      await disconnected.then(noticed.open);
      return handler(tools);
    });
    await expect(app.get({ signal: caller.signal })).rejects.toThrow('aborted');
    await noticed;
    expect([await app.left(), app.errors]).toEqual([remaining, []]);
  });

  test('does not run unless the whole reservation is left, however many requests come at once', async () => {
    let runs = 0;
    const app = await serve(() => (runs++, 200), { stack: [{ reserve: async () => 30 }] });
    const responses = await times(10, () => app.get());
    expect([tally(responses.map(({ status }) => status)), runs]).toEqual([{ 200: 3, 429: 7 }, 3]);
    expect(await app.left()).toBe(10);
  });

  test('responds while its settlement is still waiting', async () => {
    const stalled = gate();
    const app = await serve(naming(25), { keyward: (await clientWith([stalled])).client });
    expect([await (await app.get()).text(), await app.leftNow()]).toEqual(['', 40]);
    stalled.open();
    expect([await app.left(), app.errors]).toEqual([75, []]);
  });

  test.each([
    ['a cost and then a reservation', [{}, { reserve: 100 }], 0],
    ['a cost that covers the reservation', [{ cost: 5 }, { reserve: 5 }], 94],
    ['a reservation and then a cost', [{ reserve: 100 }, { scopes: ['read'] }], 0],
    ['the same reservation twice', [{ reserve: 60 }, { reserve: 60, scopes: ['read'] }], 40],
    ['a reservation and then a larger one', [{ reserve: 10 }, { reserve: 60 }], 40],
  ])('behind %s pays its final cost once', async (_, stack, whileHeld) => {
    const app = await serve(naming(25), { stack });
    const response = await app.get();
    expect([response.status, response.headers.get('x-credits-remaining')]).toEqual([200, String(whileHeld)]);
    expect([await app.left(), app.errors]).toEqual([75, []]);
  });

  test('behind a second guard that refuses costs nothing', async () => {
    const app = await serve(naming(25), { stack: [{ reserve: 60 }, { scopes: ['reports.export'] }] });
    expect([(await app.get()).status, await app.left(), app.errors]).toEqual([403, 100, []]);
  });

  test('checks again, before and after it names the cost, and pays no more', async () => {
    const handler = async ({ check, settle }) => {
      const before = await check({ scopes: ['read'] });
      await settle(25);
      return before.allowed && (await check({ reserve: 70 })).allowed ? 200 : 403;
    };
    const app = await serve(handler, { reserve: 60, stack: [{}] });
    expect([(await app.get()).status, await app.left(), app.errors]).toEqual([200, 75, []]);
  });

  test('pays its route’s cost in place of its guard’s reservation', async () => {
    const app = await serve(naming(), { reserve: 60, stack: [{ cost: 2 }] });
    expect([(await app.get()).status, await app.left()]).toEqual([200, 98]);
  });
});

describe('a guard that cannot charge as it was asked to', () => {
  test.each([
    [{ reserve: 0 }, client, 'INVALID_REQUEST'],
    [{ reserve: () => NaN }, client, 'INVALID_REQUEST'],
    [{ reserve: 5, cost: 5 }, client, 'INVALID_REQUEST'],
    [{ reserve: 5 }, released.createClient({ url: server.url, verifyKey }), 'INVALID_OPTIONS'],
  ])('answers 503 for %o, and spends nothing', async (options, keyward, code) => {
    const { key } = await keyWithCredits(100);
    const errors = [];
    const guard = nextGuard(keyward, { ...options, onError: (error) => errors.push(error) });
    expect([(await guard.check(webRequest(key))).status, await left(key)]).toEqual([503, 100]);
    expect(errors).toMatchObject([{ code, message: expect.stringContaining('reserve: Expected') }]);
  });

  test('gives up after five attempts, and tells onError enough to settle later, even if the hooks throw', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { key } = await keyWithCredits(100);
    const down = await clientWith([503, 429, 502, 500, 503]);
    const errors = [];
    const guard = nextGuard(down.client, {
      reserve: 60,
      onError: (error) => (errors.push(error), Promise.reject(new Error('The hook failed.'))),
      waitUntil() {
        throw new Error('There is no request scope.');
      },
    });
    const incoming = webRequest(key);
    await guard.check(incoming);
    await expect(guard.settle(incoming, 25)).resolves.toBeUndefined();

    expect(down.attempts).toHaveLength(5);
    const message = expect.stringContaining(
      `${down.attempts[0].reservation_id} could not be settled at a cost of 25`,
    );
    expect(errors).toMatchObject([{ code: 'UNAVAILABLE', status: 503, message }]);
    expect(await client.settle(down.attempts[0])).toEqual({ charged: 25 });
    expect(inspect(logged.mock.calls)).toMatch(/waitUntil failed.*onError failed too/s);
    for (const secret of [key, verifyKey]) expect(inspect([errors, logged.mock.calls])).not.toContain(secret);
  });

  test('tells onError when Keyward has already charged another amount', async () => {
    const { key } = await keyWithCredits(100);
    const errors = [];
    const guard = nextGuard(client, { reserve: 60, onError: (error) => errors.push(error) });
    const incoming = webRequest(key);
    const { reservation_id } = (await guard.check(incoming)).key;
    await client.settle({ reservation_id, cost: 60 });
    await guard.settle(incoming, 25);
    expect(errors).toMatchObject([{ message: expect.stringContaining('settled, at a cost of 60') }]);
    expect(await left(key)).toBe(40);
  });
});
