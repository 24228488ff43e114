import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { mount } from '../support/upstream';
import { customerOf } from './customers';
import { gatewayServer } from './shared-server';
import { streamingApi } from './streaming-api';

const { server, upstream, api: plainApi } = await gatewayServer();
const key_sources = ['header:api-key', 'header:X-Goog-Api-Key', 'basic', 'query:key', 'websocket'];

describe('key sources', async () => {
  const api = await mount(server, upstream, { key_sources });
  const { key, log } = await customerOf(server, { credits: 100 });
  const secret = key.plaintext_key;
  const basic = btoa(`${secret}:`);

  test.each([
    ['api-key', '/a?b=1', { 'Api-Key': secret }],
    ['x-goog-api-key', '/a?b=1', { 'x-goog-api-key': secret }],
    ['Basic', '/a?b=1', { authorization: `Basic ${basic}` }],
    ['the query', `/a?key=${secret}&b=1`, { referer: `https://example.test/page?key=${secret}` }],
    [
      'several places',
      `/a?b=1&key=${secret}`,
      { 'api-key': secret, api_key: secret, authorization: `Basic ${basic}` },
    ],
  ])(
    'a key in %s works at the gateway and the hook, and does not reach the upstream',
    async (_, path, headers) => {
      const { body, bytes } = await api.send(`GET ${path}`, { headers });
      expect([body.url, body.headers['x-keyward-key-id']]).toEqual(['/a?b=1', key.id]);
      expect([bytes.includes(secret), bytes.includes(basic)]).toEqual([false, false]);
      const hook = await server.call(`GET /api/v1/auth?api=${api.slug}`, {
        key: null,
        headers: { ...headers, 'x-forwarded-method': 'GET', 'x-forwarded-uri': path },
      });
      expect([hook.status, (await plainApi.send(`GET ${path}`, { headers })).status]).toEqual([200, 401]);
    },
  );

  test('a key is never logged', async () => {
    await api.send(`GET /last?key=${secret}`);
    await expect.poll(async () => (await log()).at(-1)?.path).toBe('/last');
    expect(JSON.stringify([await log(), server.seen])).not.toContain(secret);
  });

  test('a place that is not listed is no source, and is left to the upstream', async () => {
    expect((await api.send('GET /', { key })).status).toBe(401);
    const { body } = await api.send('GET /', {
      headers: { 'api-key': secret, authorization: 'Bearer its-own' },
    });
    expect(body.headers.authorization).toBe('Bearer its-own');
  });

  test.each([
    [['chat', `openai-insecure-api-key.${secret}`], 'chat', 'chat'],
    [['bearer', secret], 'bearer', undefined],
    [[secret], secret, undefined],
  ])('a WebSocket can offer its key as a subprotocol (%#)', async (offered, picked, forwarded) => {
    const { api: streams, events } = await streamingApi(server);
    await server.api(`PATCH /apis/${streams.id}`, { key_sources });
    const socket = new WebSocket(`ws://127.0.0.1:${server.gatewayPort}${streams.mount_path}`, offered);
    await once(socket, 'open');
    expect([socket.protocol, events.requests.at(-1).headers['sec-websocket-protocol']]).toEqual([
      picked,
      forwarded,
    ]);
    socket.close();
  });
});
