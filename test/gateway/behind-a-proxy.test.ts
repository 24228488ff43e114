import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startServer } from '../support/processes';
import { startPrefixProxy } from '../support/proxies';
import { mount, send, startUpstream } from '../support/upstream';
import { gatewayServer } from './shared-server';

const { server, settings, upstream, api, key } = await gatewayServer();

describe('behind a trusted proxy', () => {
  let trusting;
  beforeAll(async () => {
    trusting = await startServer({
      ...settings,
      KEYWARD_TRUSTED_PROXIES: '127.0.0.1',
      KEYWARD_GATEWAY_URL: 'https://example.test/edge/',
    });
  });
  afterAll(() => trusting.stop());
  const get = ({ mount_path }, headers, withKey = key) =>
    send(trusting.gatewayPort, `GET ${mount_path}/x`, { key: withKey, headers });

  test('the client is the last IP address that the proxy added', async () => {
    const restricted = await server.createKey({ restrictions: { ips: ['192.0.2.1'] } });
    const from = (chain) => get(api, { 'x-forwarded-for': chain, 'x-forwarded-proto': 'https' }, restricted);
    expect((await from('192.0.2.1, 203.0.113.9')).status).toBe(403);
    expect((await from('203.0.113.9, 192.0.2.1')).body.headers).toMatchObject({
      'x-forwarded-for': '192.0.2.1',
      'x-forwarded-proto': 'https',
    });
  });

  test.each([
    [{ 'x-forwarded-prefix': '/api' }, '/api'],
    [{ 'x-forwarded-prefix': '/api/' }, '/api'],
    [{ 'x-forwarded-prefix': ['/one', '/two'] }, '/one/two'],
    [{ 'x-forwarded-prefix': '//other.test' }, '/other.test'],
    [{ 'x-forwarded-prefix': '/a; Domain=other.test' }, ''],
    [{ 'x-forwarded-prefix': '/a/%2e.' }, ''],
    [{}, ''],
    [{ host: 'Example.test' }, '/edge'],
    [{ 'x-forwarded-host': 'example.test' }, '/edge'],
    [{ host: 'example.test', 'x-forwarded-prefix': '/edge' }, '/edge'],
    [{ host: 'example.test', 'x-forwarded-prefix': '/' }, ''],
  ])('with %j, the prefix begins with "%s"', async (headers, prefix) => {
    expect((await get(api, headers)).body.headers['x-forwarded-prefix']).toBe(prefix + api.mount_path);
  });

  test('an API that keeps its mount path gets only the proxy’s prefix', async () => {
    const kept = await mount(server, upstream, { keep_mount_path: true });
    expect((await get(kept, { 'x-forwarded-prefix': '/api' })).body.headers['x-forwarded-prefix']).toBe(
      '/api',
    );
  });

  test('redirects and cookies lead to the proxy, which is sent no interim response', async () => {
    const shop = await startUpstream((_, response) => {
      response.writeProcessing();
      response.writeHead(302, { location: `${shop.url}/orders/7`, 'set-cookie': 'a=1; Path=/' }).end();
    });
    const mounted = await mount(server, shop);
    const path = mounted.mount_path;
    expect(await get(mounted, { host: 'example.test' })).toMatchObject({
      interim: [],
      headers: {
        location: `https://example.test/edge${path}/orders/7`,
        'set-cookie': [`a=1; Path=/edge${path}`],
      },
    });
    const forwarded = {
      'x-forwarded-host': 'b.test:8443',
      'x-forwarded-proto': 'https',
      'x-forwarded-prefix': '/api',
    };
    expect((await get(mounted, forwarded)).headers.location).toBe(`https://b.test:8443/api${path}/orders/7`);
    expect((await mounted.send('GET /', { key })).interim).toEqual([102]);
  });

  test('with the manual’s nginx lines, a redirect stays under the proxy’s path', async () => {
    const shop = await startUpstream(({ url, headers }, response) =>
      url === '/old'
        ? response.writeHead(301, { location: `${shop.url}/new` }).end()
        : response.end(headers['x-forwarded-prefix']),
    );
    const { mount_path } = await mount(server, shop);
    const base = (await startPrefixProxy(trusting.gatewayPort)) + mount_path;
    const response = await fetch(`${base}/old`, {
      headers: { 'x-api-key': key.plaintext_key, 'x-forwarded-prefix': '/forged' },
    });
    expect([response.url, await response.text()]).toEqual([`${base}/new`, `/api${mount_path}`]);
  });

  test('the gateway’s URL is shown with its path', () => {
    expect(trusting.seen.stdout).toContain('Its gateway is at https://example.test/edge\n');
  });
});
