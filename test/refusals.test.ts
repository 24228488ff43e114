import express from 'express';
import { describe, expect, test } from 'vitest';
import { createClient, expressGuard } from '@/sdk';
import { createDatabase } from './support/database';
import { startServer } from './support/processes';
import { listen, startProxy, startUpstream } from './support/proxies';
import { refusedKeys, testOfficialClients } from './support/refused-clients';

const server = await startServer({ DATABASE_URL: await createDatabase() });
const upstream = await startUpstream();
const upstream_url = `http://127.0.0.1:${upstream.port}`;
await server.api('POST /apis', { slug: 'orders', mount_path: '/orders', upstream_url });
const refused = await refusedKeys(server);

const verifyKey = (await server.createKey({ scopes: ['verify'] })).plaintext_key;
const guard = expressGuard(createClient({ url: server.url, verifyKey }), { api: 'orders' });
const ports = { keywardPort: server.port, upstreamPort: upstream.port };

// sdk-examples.test.ts shows that the middleware refuses in the same way in Hono and Next.js.
describe.each([
  ['the gateway', `http://127.0.0.1:${server.gatewayPort}/orders`],
  ['nginx', (await startProxy('nginx', ports)).url],
  ['Caddy', (await startProxy('caddy', ports)).url],
  ['the middleware', await listen(express().use(guard(), (_, response) => response.end()))],
])('through %s', (_, url) => testOfficialClients(server, url, refused));

test.each([
  ['1 minute', 1, true],
  ['2 minutes', 1, false],
  ['1 minute', 2, false],
])(
  'with a limit of 1 in %s, the verdict on a cost of %i has should_retry: %s',
  async (window, cost, should_retry) => {
    const { plaintext_key: key } = await server.createKey({ rate_limit_max: 1, rate_limit_window: window });
    expect(await server.api('POST /verify', { key })).not.toHaveProperty('should_retry');
    expect(await server.api('POST /verify', { key, cost })).toMatchObject({
      code: 'RATE_LIMITED',
      should_retry,
    });
  },
);

test('a request that would not fit even without the reservations is not worth a retry', async () => {
  const { plaintext_key: key } = await server.createKey({ budget: { limit: 10, period: 'lifetime' } });
  await server.api('POST /verify', { key, cost: 4 });
  await server.api('POST /verify', { key, reserve: 5 });
  expect(await server.api('POST /verify', { key, cost: 6 })).toMatchObject({ should_retry: true });
  expect(await server.api('POST /verify', { key, cost: 7 })).toMatchObject({ should_retry: false });
});
