import { once } from 'node:events';
import OpenAI from 'openai';
import { describe, expect, test } from 'vitest';
import { mount, refusalOf, startUpstream } from '../support/upstream';
import { customerOf } from './customers';
import { gatewayServer } from './shared-server';

const { server } = await gatewayServer();
const waiting = [];

/** A path such as /500/7 names the status, and the cost that the upstream reports. */
const upstream = await startUpstream(async (request, response) => {
  const [, status, cost] = decodeURIComponent(request.url).split('/');
  if (status === 'reset') return request.socket.destroy();
  if (status === 'cut')
    return response.writeHead(200, { 'x-keyward-cost': cost }).write('half', () => request.socket.end());
  if (status === 'wait') await new Promise((resolve) => waiting.push(resolve));
  response
    .writeHead(Number(status) || 200, cost ? { 'x-keyward-cost': cost } : {})
    .end(JSON.stringify(request.headers));
});
const down = await startUpstream();
await once(down.server.close(), 'close');

describe('refunds', () => {
  test('retries against an upstream that is down spend nothing, and the log shows 502', async () => {
    const api = await mount(server, down);
    const { key, log } = await customerOf(server, {
      plan: { requests_per_month: 3, rate_limit_per_minute: 100 },
    });
    const baseURL = `http://127.0.0.1:${server.gatewayPort}${api.mount_path}`;
    const failure = await new OpenAI({ apiKey: key.plaintext_key, baseURL }).models
      .list()
      .catch((error) => error);
    expect([
      failure.status,
      ...['x-quota-remaining', 'x-ratelimit-remaining'].map((name) => failure.headers.get(name)),
    ]).toEqual([502, '3', '97']);
    await expect.poll(log).toMatchObject(Array(3).fill({ status: 502, units: 0 }));
  });

  test.each(
    ['requests', 'header', 'tokens'].flatMap((meter) => [
      [meter, 'unreached', [4, 4, 4, 4]],
      [meter, 'server_errors', [4, 4, 0, 0]],
      [meter, 'errors', [4, 0, 0, 0]],
    ]),
  )(
    'with the meter %s, "%s" charges %j for 200, 404, 503 and a lost connection',
    async (meter, refund, expected) => {
      const settings = { meter, refund, routes: [{ path: '/*', cost: 4 }] };
      const [api, unreachable] = [
        await mount(server, upstream, settings),
        await mount(server, down, settings),
      ];
      const { key, left } = await customerOf(server, { credits: 100 });
      const charged = [];
      for (const path of ['/200', '/404', '/503', '/reset']) {
        const before = await left();
        await api.send(`POST ${path}`, { key });
        charged.push(before - (await left()));
      }
      const before = await left();
      expect(refusalOf(await unreachable.send('POST /', { key, body: 'unread' }))).toBe('502 bad_gateway');
      expect([charged, await left()]).toEqual([expected, before]);
    },
  );

  test('a client that leaves is charged, whatever the policy', async () => {
    const api = await mount(server, upstream, { refund: 'errors' });
    const { key, left, log } = await customerOf(server, { credits: 10 });
    const { request, response } = api.begin('GET /wait', { key });
    request.end();
    await expect.poll(() => waiting.length).toBe(1);
    request.destroy();
    await response.catch(() => waiting.pop());
    await expect.poll(log).toMatchObject([{ status: 499, units: 1 }]);
    expect(await left()).toBe(9);
  });
});

describe('a cost from the upstream’s header', async () => {
  const api = await mount(server, upstream, { meter: 'header', reserve: 10 });

  test('is charged before the response begins, and the client neither sees nor sets it', async () => {
    const { key } = await customerOf(server, { credits: 100 });
    const { headers, body } = await api.send('GET /200/37', { key, headers: { 'x-keyward-cost': '0' } });
    expect([headers['x-credits-remaining'], headers['x-keyward-cost'], body['x-keyward-cost']]).toEqual([
      '63',
      undefined,
      undefined,
    ]);
  });

  test.each([
    ['0', 0],
    ['2.1', 3],
    ['', 10],
    ['-5', 10],
    ['1e3', 10],
    ['free', 10],
  ])('of "%s" is %i units', async (cost, units) => {
    const { key, left } = await customerOf(server, { credits: 100 });
    await api.send(`GET /200/${cost}`, { key });
    expect(await left()).toBe(100 - units);
  });

  test('may leave a debt, after which the next request is refused', async () => {
    const { key, left } = await customerOf(server, { credits: 10 });
    const statuses = [
      (await api.send('GET /200/25', { key })).status,
      (await api.send('GET /200/1', { key })).status,
    ];
    expect([statuses, await left()]).toEqual([[200, 429], -15]);
  });

  test('is charged once for a response that breaks off, which is not requested again', async () => {
    const { key, left } = await customerOf(server, { credits: 100 });
    const before = upstream.requests.length;
    await expect(api.send('GET /cut/7', { key })).rejects.toThrow();
    expect([upstream.requests.length - before, await left()]).toEqual([1, 93]);
  });

  test('is charged although the client has left', async () => {
    const { key, left } = await customerOf(server, { credits: 100 });
    const { request, response } = api.begin('GET /wait/60', { key });
    request.end();
    await expect.poll(() => waiting.length).toBe(1);
    request.destroy();
    await response.catch(left);
    waiting.pop()();
    await expect.poll(left).toBe(40);
  });
});
