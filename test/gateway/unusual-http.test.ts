import { once } from 'node:events';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { freePort } from '@/server/postgres/probes';
import { mount, refusalOf, startUpstream } from '../support/upstream';
import { customerOf } from './customers';
import { gatewayServer } from './shared-server';

const { server, api, key } = await gatewayServer();

const head = (line, ...more) =>
  `${[line, 'Host: example.test', `X-API-Key: ${key.plaintext_key}`, ...more].join('\r\n')}\r\n\r\n`;
const last = head(`GET ${api.mount_path} HTTP/1.1`, 'Connection: close');

/** Like many clients, this reads nothing until it has sent everything. */
async function rawExchange(...parts) {
  const socket = net.connect(server.gatewayPort, '127.0.0.1').pause();
  for (const part of parts) if (!socket.write(part)) await once(socket, 'drain');
  return text(socket);
}

const statusesIn = (received) => received.match(/(?<=HTTP\/1\.1 )\d{3}/g).map(Number);

test.each([
  ['GET', 304],
  ['DELETE', 204],
  ['HEAD', 200],
])(
  '%s answered by %i with a Content-Length leaves the client’s connection usable',
  async (method, status) => {
    const upstream = await startUpstream((_, response) =>
      response.writeHead(status, { 'content-length': 1000 }).end(),
    );
    const { mount_path } = await mount(server, upstream);
    const received = await rawExchange(head(`${method} ${mount_path} HTTP/1.1`), last);
    expect([statusesIn(received), received.includes('content-length: 1000')]).toEqual([[status, 200], true]);
  },
);

test.each([
  ['answers at once', 413, () => startUpstream((_, response) => response.writeHead(413).end('too large'))],
  [
    'answers at once and closes',
    413,
    () => startUpstream((_, response) => response.writeHead(413, { connection: 'close' }).end('too large')),
  ],
  ['hangs up', 502, () => startUpstream(({ socket }) => socket.destroy())],
  ['is down', 502, async () => ({ url: `http://127.0.0.1:${await freePort()}` })],
])('a large upload to an upstream that %s gets its %i', async (_, status, start) => {
  const { mount_path } = await mount(server, await start());
  const body = Buffer.alloc(20_000_000);
  // The response and the upload race each other, so one try could pass by luck.
  for (let tries = 0; tries < 4; tries++) {
    const received = await rawExchange(
      head(`PUT ${mount_path} HTTP/1.1`, `Content-Length: ${body.length}`),
      body,
      last,
    );
    expect(statusesIn(received)).toEqual([status, 200]);
  }
});

test.each(['header', 'tokens'])(
  'with the %s meter, a 304 with a Content-Length is passed on too',
  async (meter) => {
    const headers = {
      'content-length': 1000,
      'content-encoding': 'gzip',
      'content-type': 'application/json',
    };
    const upstream = await startUpstream((_, response) => response.writeHead(304, headers).end());
    const { mount_path } = await mount(server, upstream, { meter });
    expect(statusesIn(await rawExchange(head(`GET ${mount_path} HTTP/1.1`), last))).toEqual([304, 200]);
  },
);

test('a WebSocket’s handshake that is pipelined behind other requests is answered after them', async () => {
  const upstream = await startUpstream((_, response) => response.end(Buffer.alloc(3_000_000)));
  const large = head(`GET ${(await mount(server, upstream)).mount_path} HTTP/1.1`);
  const handshake = head('GET /no-such-api HTTP/1.1', 'Connection: Upgrade', 'Upgrade: websocket');
  expect(statusesIn(await rawExchange(large + large + handshake))).toEqual([200, 200, 404]);
});

test('pipelined requests are all charged and logged when their client leaves', async () => {
  const responses = [];
  const upstream = await startUpstream((_, response) => responses.push(response));
  const { mount_path } = await mount(server, upstream, { meter: 'tokens', reserve: 5 });
  const { key: own, left, log } = await customerOf(server, { credits: 1000 });
  const socket = net.connect(server.gatewayPort, '127.0.0.1');
  socket.write(`GET ${mount_path} HTTP/1.1\r\nHost: a\r\nX-API-Key: ${own.plaintext_key}\r\n\r\n`.repeat(3));
  await expect.poll(() => responses.length).toBe(3);
  socket.destroy();
  expect(await left()).toBe(985);
  const body = JSON.stringify({ text: 'x'.repeat(300_000), usage: { total_tokens: 70 } });
  for (const response of responses) response.end(body);
  await expect.poll(log).toMatchObject(Array(3).fill({ status: 499, units: 70 }));
  expect(await left()).toBe(790);
});

test.each(['requests', 'tokens'])(
  'with the %s meter, an HTTP/1.0 client gets no interim response',
  async (meter) => {
    const hinting = await startUpstream((_, response) => (response.writeProcessing(), response.end()));
    const { mount_path } = await mount(server, hinting, { meter });
    const request = head(
      `PUT ${mount_path}/completions HTTP/1.0`,
      'Expect: 100-continue',
      'Content-Length: 2',
    );
    expect(statusesIn(await rawExchange(request, '{}'))).toEqual([200]);
  },
);

test('response headers may be larger than Node’s limit, and each Connection header counts', async () => {
  const long = 'x'.repeat(40_000);
  const upstream = await startUpstream((_, response) =>
    response
      .writeHead(200, ['Connection', 'a', 'Connection', 'b, x-request-id', 'A', '1', 'B', '2', 'Long', long])
      .end(),
  );
  const { mount_path } = await mount(server, upstream);
  const received = await rawExchange(head(`GET ${mount_path} HTTP/1.0`));
  expect(received.match(/^(A|B|Long|x-request-id)(?=:)/gm)).toEqual(['x-request-id', 'Long']);
});

test('a body in a transfer coding that the upstream would not be told of is refused', async () => {
  const headers = { 'transfer-encoding': 'gzip, chunked' };
  expect(refusalOf(await api.send('PUT /', { key, headers, body: 'x' }))).toBe('400 bad_request');
});
