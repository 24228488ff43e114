import { beforeEach, describe, expect, test } from 'vitest';
import { testRecipe } from './recipes/recipe';
import { expectRefusal, startRecipes } from './recipes/setup';
import { createDatabase } from './support/database';
import { startServer } from './support/processes';
import { startProxy } from './support/proxies';
import { faultyProxy } from './support/tcp-proxy';

const NAMES = ['nginx', 'caddy'];
const { server, upstream, recipes } = await startRecipes(NAMES);

describe.each(recipes)('$name', testRecipe);

describe('both fail closed', () => {
  beforeEach(() => void upstream.requests.splice(0));
  const startProxies = (keywardPort) =>
    Promise.all(NAMES.map((name) => startProxy(name, { keywardPort, upstreamPort: upstream.port })));
  const callEach = (proxies, key) =>
    Promise.all(proxies.map(({ call }) => call('GET /orders', { headers: { 'x-api-key': key } })));
  const statuses = (responses) => responses.map(({ status }) => status);

  test('when Keyward has lost its database, and when it is down, without logging the key', async () => {
    const link = await faultyProxy(await createDatabase());
    const failing = await startServer({ DATABASE_URL: link.url, KEYWARD_LEASE: '1s' });
    const { plaintext_key: key } = await failing.createKey();
    const proxies = await startProxies(failing.port);

    link.set('down');
    await expect.poll(async () => (await failing.call('GET /readyz')).status).toBe(503);
    for (const response of await callEach(proxies, key))
      expectRefusal(response, 503, 'unavailable', 'cannot be checked');

    await failing.stop('SIGKILL');
    const [nginx, caddy] = await callEach(proxies, key);
    expectRefusal(nginx, 503, 'unavailable', 'cannot be checked');
    expect(caddy.status).toBe(502);
    for (const { headers } of [nginx, caddy]) expect(headers['access-control-allow-origin']).toBe('*');
    // nginx's error log always has the query.
    await proxies[1].call(`GET /last?api_key=${key}`, { headers: { 'x-other-key': key } });
    await expect.poll(proxies[1].log).toContain('"/last"');
    expect(upstream.requests).toEqual([]);
    for (const { log } of proxies) {
      await expect.poll(log).toMatch(/connection refused/i);
      expect(await log()).not.toContain(key);
    }
  });

  test('when Keyward hangs, and recover when it answers again', async () => {
    const link = await faultyProxy(server.url);
    const proxies = await startProxies(new URL(link.url).port);
    const { plaintext_key: key } = await server.createKey();

    link.set('hung');
    expect(statuses(await callEach(proxies, key))).toEqual([503, 504]);
    expect(upstream.requests).toEqual([]);
    link.set('open');
    expect(statuses(await callEach(proxies, key))).toEqual([200, 200]);
  });
});
