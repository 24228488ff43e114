import { once } from 'node:events';
import { expect, test } from 'vitest';
import WebSocket from 'ws';

/** Keys that come in other places than a header of their own. */
export function testKeySources({ name, url, call, log, server, upstream }) {
  const newKey = async () => (await server.createKey()).plaintext_key;

  test.each([
    ['/orders?api_key=KEY', '/orders'],
    ['/orders?a=1&api_key=KEY&b=%2F+2&c&api%5Fkey=KEY&d=e=f', '/orders?a=1&b=%2F+2&c&d=e=f'],
    ['/orders/b%20c%2541?api_key=KEY&a=1', '/orders/b%20c%2541?a=1'],
    ['/orders/%7Benv.HOME%7D?api_key=KEY', '/orders/%7Benv.HOME%7D'],
    ['/orders?api_key=KEY&a={env.HOME}', '/orders?a=%7Benv.HOME%7D'],
    ['/status?api_key=KEY', '/status'],
  ])('reads the key in %s, which only Traefik cannot remove', async (pattern, forwarded) => {
    const target = pattern.replaceAll('KEY', await newKey());
    expect((await call(`GET ${target}`)).status).toBe(200);
    expect(upstream.requests).toMatchObject([{ url: name === 'traefik' ? target : forwarded }]);
  });

  test.each(['/orders/a%3Fb', '/orders/a%2fb'])(
    'keeps the path %s as it is, at the cost of passing the key on in Caddy',
    async (path) => {
      const target = `${path}?api_key=${await newKey()}`;
      await call(`GET ${target}`);
      // Traefik writes an escape in upper case, which means the same.
      const url = { nginx: path, caddy: target, traefik: target.replace('%2f', '%2F') }[name];
      expect(upstream.requests).toMatchObject([{ url }]);
    },
  );

  test('keeps a key in Basic credentials from the API, and any key from the log', async () => {
    const key = await newKey();
    const basic = Buffer.from(`${key}:`).toString('base64');
    expect((await call('GET /orders', { headers: { authorization: `Basic ${basic}` } })).status).toBe(200);
    expect(upstream.requests[0].headers.authorization).toBeUndefined();
    await call(`GET /orders?api_key=${key}`);
    await call('GET /orders', { key, headers: { 'x-answer': 418 } });
    // Caddy logs only the requests that fail, which the tests of an outage look at.
    if (name !== 'caddy') await expect.poll(log).toContain(' 418 ');
    expect(await log()).not.toContain(key);
  });

  test.each([
    ['chat, key.KEY', 'chat'],
    ['bearer, KEY, chat', 'chat'],
    ['bearer, KEY', 'bearer'],
    ['key.KEY', 'key.KEY'],
  ])('opens a WebSocket with the subprotocols %s, of which the API gets %s', async (offered, forwarded) => {
    const key = await newKey();
    const socket = new WebSocket(`${url}/orders`, offered.replace('KEY', key).split(', '));
    await once(socket, 'open');
    socket.send('hello');
    expect(String((await once(socket, 'message'))[0])).toBe('hello');
    socket.terminate();
    expect(upstream.requests[0].headers['sec-websocket-protocol']).toBe(forwarded.replace('KEY', key));
  });

  test('leaves the subprotocols alone if the key is elsewhere', async () => {
    const headers = { 'sec-websocket-protocol': 'chat, token.theirs' };
    await call('GET /orders', { key: await newKey(), headers });
    expect(upstream.requests).toMatchObject([{ headers }]);
  });
}
