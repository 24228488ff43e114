import { chromium } from '@playwright/test';
import { describe, expect, test } from 'vitest';
import { systemChromium } from '../../scripts/steps/test-tools.js';
import { testRecipe } from '../recipes/recipe';
import { startRecipes } from '../recipes/setup';
import { afterFile } from '../support/basics';
import { listen, startProxy } from '../support/proxies';
import { refusedKeys, testOfficialClients } from '../support/refused-clients';
import { faultyProxy } from '../support/tcp-proxy';

const { server, upstream, recipes } = await startRecipes(['traefik', 'nginx', 'caddy']);
const [traefik] = recipes;
const refused = await refusedKeys(server);

const browser = await chromium.launch({ executablePath: systemChromium() });
afterFile(() => browser.close());
const page = await browser.newPage();
// Its port makes this another origin than any proxy's.
await page.goto(
  await listen((_, response) => response.setHeader('content-type', 'text/html').end('<title>Shop</title>')),
);

describe('Traefik', () => {
  testRecipe(traefik);
  describe('with the official clients', () => testOfficialClients(server, traefik.url, refused));

  test('fails closed while Keyward is down, without logging the key', async () => {
    const link = await faultyProxy(server.url);
    const { call, log } = await startProxy('traefik', {
      keywardPort: new URL(link.url).port,
      upstreamPort: upstream.port,
    });
    const { plaintext_key: key } = await server.createKey();
    link.set('down');
    expect((await call(`GET /orders?api_key=${key}`, { key })).status).toBe(500);
    expect(upstream.requests).toEqual([]);
    await expect.poll(log).toContain(' 500 ');
    expect(await log()).not.toContain(key);
    link.set('open');
    expect((await call('GET /orders', { key })).status).toBe(200);
  });
});

describe.each(recipes)('a page on another origin, through $name,', ({ name, url }) => {
  const fetchInPage = (path, init) =>
    page.evaluate(
      async ([target, options]) => {
        const response = await fetch(target, options);
        return {
          status: response.status,
          headers: Object.fromEntries(response.headers),
          text: await response.text(),
        };
      },
      [url + path, init],
    );

  test.each([
    ['GET', 'authorization', 'Bearer '],
    ['PATCH', 'x-api-key', ''],
    ['DELETE', 'x-goog-api-key', ''],
  ])('sends a %s with its key in %s, and the preflight is free', async (method, header, prefix) => {
    const { plaintext_key: key } = await server.createKey({ budget: { limit: 1, period: 'lifetime' } });
    const headers = {
      [header]: prefix + key,
      'content-type': 'application/json',
      // A browser rejects a response that allows an origin twice.
      'x-answer-headers': JSON.stringify({ 'access-control-allow-origin': '*', 'x-order': '7' }),
    };
    expect(await fetchInPage(`/orders/${method}`, { method, headers })).toMatchObject({
      status: 200,
      text: 'from the upstream',
      headers: { 'x-order': '7', ...(name !== 'traefik' && { 'x-budget-remaining': '0' }) },
    });
  });

  test('reads the cause of each refusal, and that it should not retry', async () => {
    for (const [key, status, cause] of Object.values(refused)) {
      const headers = key && { authorization: `Bearer ${key.plaintext_key}` };
      expect(await fetchInPage('/orders', { method: 'POST', headers })).toMatchObject({
        status,
        headers: { 'x-should-retry': 'false' },
        text: expect.stringContaining(cause),
      });
    }
  });

  test('calls a public route without a key', async () => {
    expect((await fetchInPage('/status')).status).toBe(200);
  });

  test('gets an event from an open stream, with its key in the query', async () => {
    const { plaintext_key: key } = await server.createKey();
    const firstEvent = (target) =>
      new Promise((resolve, reject) => {
        const source = new EventSource(target);
        source.onmessage = ({ data }) => (source.close(), resolve(data));
        source.onerror = () => reject(new Error('The stream failed.'));
      });
    expect(await page.evaluate(firstEvent, `${url}/orders?api_key=${key}`)).toBe('first');
  });

  test('opens a WebSocket, with its key as a subprotocol', async () => {
    const { plaintext_key: key } = await server.createKey();
    const echo = ([target, subprotocols]) =>
      new Promise((resolve, reject) => {
        const socket = new WebSocket(target, subprotocols);
        socket.onopen = () => socket.send('hello');
        socket.onmessage = ({ data }) => (socket.close(), resolve(data));
        socket.onerror = () => reject(new Error('The WebSocket failed.'));
      });
    expect(await page.evaluate(echo, [`${url.replace('http', 'ws')}/orders`, ['bearer', key]])).toBe('hello');
  });
});
