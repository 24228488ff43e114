import { expect, test } from 'vitest';
import { mount, startUpstream } from '../support/upstream';
import { gatewayServer } from './shared-server';

const { server, key } = await gatewayServer();

const shop = await startUpstream(({ url, headers }, response) => {
  const location = {
    '/v1/by-path': '/v1/orders/7',
    '/v1/by-own-address': `http://${headers.host}/v1/orders/7`,
    '/v1/by-forwarded-host': `http://${headers['x-forwarded-host']}/v1/orders/7`,
    '/v1/by-forwarded-prefix': `${headers['x-forwarded-prefix']}/orders/7`,
  }[url];
  response.writeHead(location ? 307 : 200, location && { location }).end(url);
});
const api = await mount(server, { url: `${shop.url}/v1` });
const base = `http://127.0.0.1:${server.gatewayPort}${api.mount_path}`;

test.each(['path', 'own-address', 'forwarded-host', 'forwarded-prefix'])(
  'a client that follows a redirect by %s stays on the gateway, and the upstream never sees its key',
  async (kind) => {
    const response = await fetch(`${base}/by-${kind}`, {
      headers: { 'x-api-key': key.plaintext_key, 'x-forwarded-prefix': '/forged' },
    });
    expect([response.url, await response.text()]).toEqual([`${base}/orders/7`, '/v1/orders/7']);
    expect(shop.requests.at(-1).headers).not.toHaveProperty('x-api-key');
  },
);
