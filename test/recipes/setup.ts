import { expect } from 'vitest';
import { unique, uniqueEmail } from '../support/basics';
import { createDatabase } from '../support/database';
import { startServer } from '../support/processes';
import { countingRelay, startProxy, startUpstream } from '../support/proxies';

export const CHALLENGE = 'Bearer realm="keyward"';
export const SECONDS = expect.stringMatching(/^[1-9]\d*$/);
// Only Linux has a second loopback address by default.
export const CLIENT = process.platform === 'linux' ? '127.0.0.2' : '127.0.0.1';

/** Starts Keyward with the API "orders" that the recipes name, and each of these proxies in front of that API. */
export async function startRecipes(names) {
  const database = await createDatabase();
  const server = await startServer({ DATABASE_URL: database, KEYWARD_TRUSTED_PROXIES: '127.0.0.1' });
  const upstream = await startUpstream();
  await server.api('POST /apis', {
    slug: 'orders',
    key_sources: [
      'header:x-api-key',
      'bearer',
      'basic',
      'header:api-key',
      'header:apikey',
      'header:x-goog-api-key',
      'query:api_key',
      'websocket',
    ],
    routes: [
      { method: 'GET', path: '/status', public: true },
      { method: 'POST', path: '/search', scopes: ['read'], cost: 5 },
    ],
  });

  async function keyOnPlan(limits) {
    const plan = await server.api('POST /plans', { name: unique('plan'), ...limits });
    const user = await server.api('POST /users', { email: uniqueEmail(), plan_id: plan.id });
    return server.createKey({ tenant_id: user.tenant_id, user_id: user.id });
  }

  const recipes = [];
  for (const name of names) {
    const relay = await countingRelay(server.port);
    const proxy = await startProxy(name, { keywardPort: relay.port, upstreamPort: upstream.port });
    recipes.push({ name, database, server, upstream, relay, keyOnPlan, ...proxy });
  }
  return { server, upstream, recipes };
}

export const headersLike = (pattern, { headers }) =>
  Object.fromEntries(Object.entries(headers).filter(([name, value]) => pattern.test(name) && value !== ''));

export function expectRefusal(response, status, code, detail, challenge?) {
  expect(response.status).toBe(status);
  expect(response.body).toEqual({
    error: { message: expect.stringContaining(detail), type: expect.stringMatching(/_error$/), code },
    errors: [
      { status: String(status), code, title: expect.any(String), detail: expect.stringContaining(detail) },
    ],
  });
  expect(response.headers['www-authenticate']).toEqual(challenge);
  expect(response.headers['retry-after']).toEqual(status > 403 ? SECONDS : undefined);
  expect(headersLike(/keyward/, response)).toEqual({});
}
