import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import { uniqueEmail } from '../support/basics';
import { mount, startUpstream } from '../support/upstream';
import { gatewayServer } from './shared-server';
import { streamingApi } from './streaming-api';

const { server, key } = await gatewayServer();
const { events, openEvents, connectSocket } = await streamingApi(server);
const upstreamClosed = (request) => expect.poll(() => request.socket.destroyed).toBe(true);

test('the client receives an event immediately, and leaving cancels the upstream call', async () => {
  const { request, first, seen } = await openEvents(key);
  expect(first).toBe('data: one\n\n');
  request.destroy();
  await upstreamClosed(seen);
});

test('leaving before the answer has begun cancels it too', async () => {
  const silent = await startUpstream(() => {});
  const { request, response } = (await mount(server, silent)).begin('GET /', { key });
  response.catch(() => {});
  request.end();
  await expect.poll(() => silent.requests.length).toBe(1);
  request.destroy();
  await upstreamClosed(silent.requests[0]);
});

test.each([
  ['the client leaves', (request) => request.destroy(), 'socket hang up'],
  ['its key is revoked', (_, { id }) => server.api(`DELETE /api-keys/${id}`), 401],
])('an upload is cut off at both ends when %s', async (_, interrupt, outcome) => {
  const silent = await startUpstream(() => {});
  const own = await server.createKey();
  const { request, response } = (await mount(server, silent)).begin('PUT /', {
    key: own,
    headers: { connection: 'keep-alive' },
  });
  const seen = response.then(
    (received) => received.resume().statusCode,
    ({ message }) => message,
  );
  request.write('the first part');
  await expect.poll(() => silent.requests.length).toBe(1);
  await interrupt(request, own);
  expect(await seen).toBe(outcome);
  await upstreamClosed(silent.requests[0]);
  await expect.poll(() => request.socket.destroyed).toBe(true);
});

test('a WebSocket carries messages both ways, and its handshake needs a key', async () => {
  const socket = connectSocket(key);
  await once(socket, 'open');
  socket.send(Buffer.alloc(300_000, 7));
  expect([(await once(socket, 'message'))[0].equals(Buffer.alloc(300_000, 7)), socket.protocol]).toEqual([
    true,
    'chat',
  ]);
  const { url, headers } = events.requests.at(-1);
  expect([url, headers['x-keyward-key-id'], headers['x-api-key']]).toEqual(['/socket', key.id, undefined]);
  socket.close(1000);
  expect((await once(socket, 'close'))[0]).toBe(1000);
  expect((await once(connectSocket({ plaintext_key: 'ak_unknown' }), 'error'))[0].message).toContain('401');
});

test.each([
  ['is revoked by another process', ({ id }) => server.cli(['keys', 'revoke', id])],
  ['is suspended', ({ user_id }) => server.api(`PATCH /users/${user_id}`, { status: 'suspended' })],
  ['expires', ({ id }) => server.api(`PATCH /api-keys/${id}`, { expires_at: new Date(Date.now() + 2500) })],
])('when a key %s, its streams are closed and no others', async (_, kill) => {
  const user = await server.api('POST /users', { email: uniqueEmail() });
  const doomed = await server.createKey({ user_id: user.id });
  // This one has used up its limit, which must not end a stream that is already paid for.
  const bystander = connectSocket(await server.createKey({ rate_limit_max: 1 }));
  const socket = connectSocket(doomed);
  await Promise.all([once(socket, 'open'), once(bystander, 'open')]);
  const stream = await openEvents(doomed);
  const socketClosed = once(socket, 'close');

  await kill(doomed);
  expect([await stream.ended, (await socketClosed)[0]]).toEqual(['cut', 1006]);
  await upstreamClosed(stream.seen);
  bystander.send('still here');
  expect(String((await once(bystander, 'message'))[0])).toBe('still here');
  bystander.close();
});

describe.runIf(process.platform === 'linux')('a gibibyte', () => {
  const MIB = 2 ** 20;
  const gibibyte = () => Readable.from(Array(1024).fill(Buffer.alloc(MIB, 1)));
  const peakMemory = async () =>
    Number(/VmHWM:\s+(\d+)/.exec(await readFile(`/proc/${server.child.pid}/status`, 'utf8'))[1]) * 1024;

  /** Reads nothing until the sender has stalled, so a gateway that buffered would have to hold it all. */
  async function countLate(stream, source) {
    let sent = 0;
    let before = -1;
    source.on('data', (chunk) => (sent += chunk.length));
    await expect.poll(() => before === (before = sent), { interval: 400 }).toBe(true);
    let bytes = 0;
    for await (const chunk of stream) bytes += chunk.length;
    return bytes;
  }

  test('is streamed in each direction without memory growing', { timeout: 180_000 }, async () => {
    const [up, down] = [gibibyte(), gibibyte()];
    const upstream = await startUpstream(async (request, response) =>
      request.method === 'GET'
        ? pipeline(down, response)
        : response.end(String(await countLate(request, up))),
    );
    const big = await mount(server, upstream);
    const baseline = await peakMemory();

    const upload = big.begin('PUT /', { key });
    await pipeline(up, upload.request);
    expect(String((await once(await upload.response, 'data'))[0])).toBe(String(1024 * MIB));
    const download = big.begin('GET /', { key });
    download.request.end();
    expect(await countLate(await download.response, down)).toBe(1024 * MIB);
    expect((await peakMemory()) - baseline).toBeLessThan(200 * MIB);
  });
});
