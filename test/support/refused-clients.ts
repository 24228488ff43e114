import Anthropic from '@anthropic-ai/sdk';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import OpenAI from 'openai';
import { expect, test } from 'vitest';
import { sql, unique } from './basics';

const messages = [{ role: 'user', content: 'Hello' }];
const NO_KEY = { authorization: null, 'x-api-key': null };

/** Each makes one call with its default retries. Only its `fetch` is wrapped, to see the responses. */
const CLIENTS = {
  openai: (baseURL, key, fetch) =>
    new OpenAI({ baseURL, apiKey: key ?? 'none', fetch }).chat.completions.create(
      { model: 'sample', messages },
      { headers: key ? {} : NO_KEY },
    ),
  anthropic: (baseURL, key, fetch) =>
    new Anthropic({ baseURL, apiKey: key ?? 'none', authToken: null, fetch }).messages.create(
      { model: 'sample', max_tokens: 1, messages },
      { headers: key ? {} : NO_KEY },
    ),
  mcp: (url, key, fetch) =>
    new Client({ name: 'sample', version: '1' }).connect(
      new StreamableHTTPClientTransport(new URL(`${url}/mcp`), {
        fetch,
        requestInit: { headers: key ? { authorization: `Bearer ${key}` } : {} },
      }),
    ),
};

async function callWith(client, url, key, afterResponse = async () => {}) {
  const statuses = [];
  const counting = async (...args) => {
    const response = await fetch(...args);
    statuses.push(response.status);
    await afterResponse();
    return response;
  };
  const error = await CLIENTS[client](url, key?.plaintext_key, counting).then(
    () => undefined,
    (thrown) => thrown,
  );
  return { statuses, error };
}

/** For each kind of refusal by the API "orders": a key that gets it, its status, and words that name its cause. */
export async function refusedKeys(server) {
  const changed = async (change, input?) => {
    const key = await server.createKey(input);
    await change(key);
    return key;
  };
  const spent = (input) => changed((key) => server.check(key), input);
  const onPlan = async (requests_per_month) => {
    const plan = await server.api('POST /plans', { name: unique('plan'), requests_per_month });
    const user = await server.api('POST /users', { external_id: unique('customer'), plan_id: plan.id });
    return { user_id: user.id };
  };
  const expire = ({ id }) =>
    sql(server.env.DATABASE_URL, `UPDATE api_keys SET expires_at = now() - interval '1 day' WHERE id = $1`, [
      id,
    ]);
  const suspend = (key) => server.api(`PATCH /users/${key.user_id}`, { status: 'suspended' });
  const invalid = 'unknown, revoked or expired';
  return {
    'no key': [undefined, 401, 'Missing API key'],
    'an unknown key': [{ plaintext_key: 'ak_unknown' }, 401, invalid],
    'a revoked key': [await changed(({ id }) => server.api(`DELETE /api-keys/${id}`)), 401, invalid],
    'an expired key': [await changed(expire), 401, invalid],
    'a paused key': [
      await changed(({ id }) => server.api(`PATCH /api-keys/${id}`, { paused: true })),
      403,
      'paused',
    ],
    'a suspended owner': [await changed(suspend, await onPlan(null)), 403, 'suspended'],
    'another IP address': [
      await server.createKey({ restrictions: { ips: ['192.0.2.1'] } }),
      403,
      'IP allowlist',
    ],
    'another API': [
      await server.createKey({ restrictions: { apis: ['billing'] } }),
      403,
      'may not call the API',
    ],
    'a missing scope': [await server.createKey({ scopes: ['read'] }), 403, 'scope'],
    'a used-up quota': [await spent(await onPlan(1)), 429, 'quota is used up'],
    'no credits': [await server.createKey(await onPlan(0)), 429, 'no credits left'],
    'a used-up monthly budget': [
      await spent({ budget: { limit: 1, period: 'month' } }),
      429,
      'budget is used up',
    ],
    'a used-up lifetime budget': [
      await spent({ budget: { limit: 1, period: 'lifetime' } }),
      429,
      'budget is used up',
    ],
    'a long rate limit': [await spent({ rate_limit_max: 1, rate_limit_window: '1 hour' }), 429, 'rate limit'],
  };
}

/** `url` leads to the API "orders", which answers any allowed request with 200. */
export function testOfficialClients(server, url, refused) {
  test.each(Object.keys(refused))(
    '%s makes each client throw after one request, and name the cause',
    async (kind) => {
      const [key, status, cause] = refused[kind];
      for (const client of Object.keys(CLIENTS)) {
        const { statuses, error } = await callWith(client, url, key);
        expect(statuses, client).toEqual([status]);
        expect(error.message, client).toContain(cause);
        if (client === 'mcp') continue;
        expect(error.message, client).not.toContain('{');
        expect(error.type, client).toMatch(/^(authentication|permission|rate_limit)_error$/);
      }
    },
  );

  test.concurrent.for(['openai', 'anthropic'])(
    '%s retries after a short rate limit',
    async (client, { expect }) => {
      const key = await server.createKey({ rate_limit_max: 1, rate_limit_window: '1 second' });
      // On a slow machine, the window can end between the two calls.
      let outcome;
      for (let round = 0; round < 5 && outcome?.statuses[0] !== 429; round++)
        outcome = await callWith(client, url, key);
      expect(outcome).toEqual({ statuses: [429, 200], error: undefined });
    },
  );

  test.concurrent.for(['openai', 'anthropic'])(
    '%s retries when only a reservation is in the way',
    async (client, { expect }) => {
      const key = await server.createKey({ budget: { limit: 5, period: 'lifetime' } });
      const { reservation_id } = await server.api('POST /verify', { key: key.plaintext_key, reserve: 5 });
      const settle = () => server.api('POST /settle', { reservation_id, cost: 1 });
      expect(await callWith(client, url, key, settle)).toEqual({ statuses: [429, 200], error: undefined });
    },
  );
}
