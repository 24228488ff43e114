import express from 'express';
import { describe, expect, test } from 'vitest';
import { createClient, nextGuard } from '@/sdk';
import * as released from '../fixtures/releases/0.1.0/sdk.js';
import { request } from '../support/processes';
import { listen } from '../support/proxies';
import { client, keyWithCredits, server, verifyKey, webRequest } from './shared-server';

describe('the SDK of 0.1.0', () => {
  const oldClient = released.createClient({ url: server.url, verifyKey });
  const app = express()
    .use(released.expressGuard(oldClient)())
    .get('/orders', (_, response) => response.end());
  const get = async (key) => request(await listen(app), 'GET /orders', { key });

  test('spends credits under a quota of 0, and gives a 429 without Retry-After when they are exhausted', async () => {
    const { key } = await keyWithCredits(2);
    expect(await oldClient.verify({ key })).toMatchObject({
      valid: true,
      quota: { limit: 0, remaining: 0 },
      credits: { remaining: 1 },
    });
    expect((await get(key)).status).toBe(200);
    const refused = await get(key);
    expect(refused).toMatchObject({ status: 429, body: { errors: [{ code: 'quota_exceeded' }] } });
    expect(refused.headers.has('retry-after')).toBe(false);
    expect(await oldClient.verify({ key })).toMatchObject({ code: 'QUOTA_EXCEEDED', reason: 'credits' });
  });

  test('gives a 429 for a negative balance', async () => {
    const { key } = await keyWithCredits(2);
    await client.settle({
      reservation_id: (await client.reserve({ key, reserve: 1 })).reservation_id,
      cost: 5,
    });
    expect((await get(key)).status).toBe(429);
  });

  test('accepts a lifetime budget, and gives a 429 when it is spent', async () => {
    const { plaintext_key: key } = await server.createKey({ budget: { limit: 1, period: 'lifetime' } });
    expect(await oldClient.verify({ key })).toMatchObject({
      valid: true,
      budget: { remaining: 0, reset_at: null },
    });
    expect(await oldClient.verify({ key })).not.toHaveProperty('retry_after');
    expect((await get(key)).status).toBe(429);
  });

  test('gives a 403 for a paused key, until it is resumed', async () => {
    const { id, key } = await keyWithCredits(2);
    await server.api(`PATCH /api-keys/${id}`, { paused: true });
    expect(await get(key)).toMatchObject({ status: 403, body: { errors: [{ code: 'forbidden' }] } });
    await server.api(`PATCH /api-keys/${id}`, { paused: false });
    expect((await get(key)).status).toBe(200);
  });
});

describe('with the verdicts of a 0.1.0 server', () => {
  const limit = { limit: 5, remaining: 0, reset_at: '2030-04-01T00:00:00.000Z' };
  const known = { key_id: 'id', scopes: ['read'], rate_limit: limit, quota: limit };

  test.each([
    [{ valid: true, code: 'VALID' }, undefined],
    [{ valid: false, code: 'SUSPENDED' }, 'false'],
    [{ valid: false, code: 'QUOTA_EXCEEDED', retry_after: 60 }, 'false'],
    [{ valid: false, code: 'RATE_LIMITED', retry_after: 60 }, undefined],
    [{ valid: false, code: 'RATE_LIMITED', retry_after: 61 }, 'false'],
  ])('for %j, the SDK only adds to what that release’s answered', async (verdict, shouldRetry) => {
    const asked = [];
    const url = await listen(async (incoming, response) => {
      asked.push([incoming.url, { cost: 1, ...JSON.parse(Buffer.concat(await incoming.toArray())) }]);
      response.end(JSON.stringify({ ...known, ...verdict }));
    });
    const outcomeOf = (sdk) => sdk.nextGuard(sdk.createClient({ url, verifyKey })).check(webRequest('key'));
    const [now, then] = [await outcomeOf({ createClient, nextGuard }), await outcomeOf(released)];
    expect(now).toEqual({
      ...then,
      headers: { ...then.headers, 'x-should-retry': shouldRetry },
      body: then.body && { ...then.body, error: expect.any(Object) },
    });
    expect(asked[0]).toEqual(asked[1]);
  });
});
