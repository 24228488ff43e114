import { randomBytes } from 'node:crypto';
import https from 'node:https';
import { describe, expect, test } from 'vitest';
import { freePort } from '@/server/postgres/probes';
import { mount, refusalOf, startUpstream } from '../support/upstream';
import { gatewayServer } from './shared-server';

const { server, tls, key } = await gatewayServer();

describe('upstreams', () => {
  test('an upstream that is down gives 502, even during an upload, and a silent one gives 504', async () => {
    const down = await mount(server, { url: `http://127.0.0.1:${await freePort()}` });
    expect(refusalOf(await down.send('GET /', { key }))).toBe('502 bad_gateway');
    expect(refusalOf(await down.send('POST /', { key, body: 'x'.repeat(1000) }))).toBe('502 bad_gateway');
    const silent = await mount(server, await startUpstream(() => {}), { timeout: '1s' });
    expect(refusalOf(await silent.send('GET /', { key }))).toBe('504 gateway_timeout');
  });

  test('if an upstream hangs up before responding, a read is retried once and a write is not', async () => {
    let hangUps;
    const rude = await startUpstream(({ socket }, response) =>
      hangUps-- > 0 ? socket.destroy() : response.end(),
    );
    const { send } = await mount(server, rude);
    async function after(count, route) {
      [hangUps, rude.requests.length] = [count, 0];
      return [(await send(route, { key })).status, rude.requests.length];
    }
    expect(await after(1, 'GET /')).toEqual([200, 2]);
    expect(await after(2, 'GET /')).toEqual([502, 2]);
    expect(await after(1, 'DELETE /')).toEqual([502, 1]);
  });

  test('a response that the upstream breaks off does not look complete to the client', async () => {
    const broken = await startUpstream((_, response) => response.write('half', () => response.destroy()));
    await expect((await mount(server, broken)).send('GET /', { key })).rejects.toThrow(/aborted|hang up/);
  });

  test('a response with a non-ASCII reason phrase is still forwarded', async () => {
    const odd = await startUpstream((_, response) =>
      response.writeHead(404, 'N\xe3o encontrado').end(Buffer.from('gone')),
    );
    expect(await (await mount(server, odd)).send('GET /', { key })).toMatchObject({
      status: 404,
      bytes: Buffer.from('gone'),
    });
  });

  test('HTTPS works, and its certificate is checked', async () => {
    const { port } = await startUpstream(undefined, (handler) => https.createServer(tls, handler));
    const status = async (host) =>
      (await (await mount(server, { url: `https://${host}:${port}` })).send('GET /', { key })).status;
    expect([await status('localhost'), await status('127.0.0.1')]).toEqual([200, 502]);
  });
});

test.each([
  {},
  { 'transfer-encoding': 'chunked' },
  { expect: '100-continue' },
  { connection: 'Upgrade', upgrade: 'h2c' },
])('a binary body arrives whole with %j', async (headers) => {
  const echoing = await mount(server, await startUpstream());
  const body = randomBytes(200_000);
  const seen = (await echoing.send('PUT /', { key, headers, body })).body;
  expect([seen.body === body.toString('hex'), seen.headers.upgrade]).toEqual([true, undefined]);
});
