import path from 'node:path';
import { chatCall, createChatApi, LAST_EVENT, TOTAL_TOKENS } from './chat.js';
import { randomKey, randomKeys, readKeys, writeKeys } from './keys.js';
import { SCRATCH } from './processes.js';
import { ROUTE_COST, routeCall, ROUTES } from './routes.js';
import { startNginxKeyMap, startNginxProxy, startNodeServer, UPSTREAM_BODY } from './services.js';

/**
 * @typedef {object} Call
 * @property {string} method
 * @property {string} path
 * @property {Record<string, string>} headers
 * @property {string} [body]
 *
 * @typedef {object} Contender
 * @property {string} origin
 * @property {string[]} keys
 * @property {(key: string, nth: number) => Call} call
 * @property {number} [units] What Keyward should charge for each call, if not 1.
 * @property {{ body?: string, header?: string }} allowed What the body of a right answer holds, or a header that it has.
 * @property {{ status: number, body?: string } | null} refused The answer to an unknown key. Null if it checks none.
 *
 * @typedef {import('./stage.js').Stage} Stage
 */

const MOUNT_PATH = '/shop';
const RESOURCE = '/v1/users/7';
const VALID = { body: '"valid":true' };

/** @satisfies {Record<string, (stage: Stage) => Promise<Contender>>} */
export const CONTENDERS = {
  'baseline-auth': async () => asAuthHook(await startBaseline('baseline-auth')),
  'keyward-auth': async (stage) => asKeywardHook((await stage.keyward()).origin, (await stage.seeded()).keys),
  'keyward-credits': async (stage) =>
    asKeywardHook((await stage.keyward()).origin, await stage.prepaidKeys()),
  'keyward-redis': async (stage) =>
    asKeywardHook((await stage.withRedis()).origin, (await stage.seeded()).keys),
  'keyward-redis-credits': async (stage) =>
    asKeywardHook((await stage.withRedis()).origin, await stage.prepaidKeys()),
  async 'nginx-map'() {
    const keys = randomKeys();
    return { ...asAuthHook({ origin: await startNginxKeyMap(keys), keys }), allowed: { header: 'x-key-id' } };
  },
  openkey: async (stage) =>
    asAuthHook(await startPeer('openkey', 'openkey.js', { REDIS_URL: await stage.redis() })),
  'better-auth-redis': async (stage) =>
    asAuthHook(await startPeer('better-auth-redis', 'better-auth.js', { REDIS_URL: await stage.redis() })),
  async 'better-auth-postgres'(stage) {
    // The same PostgreSQL as Keyward's, and so the same version and settings.
    const { sql, databaseUrl } = await stage.keyward();
    await sql('CREATE DATABASE better_auth');
    const DATABASE_URL = new URL('/better_auth', databaseUrl).href;
    return asAuthHook(await startPeer('better-auth-postgres', 'better-auth.js', { DATABASE_URL }));
  },

  'baseline-verify': async () =>
    asVerifyRoute({ ...(await startBaseline('baseline-verify')), verifyKey: randomKey() }),
  'keyward-verify': async (stage) =>
    asVerifyRoute({ origin: (await stage.keyward()).origin, ...(await stage.seeded()) }),

  undici: async (stage) =>
    asProxy(await startNodeServer('servers/undici-proxy.js', { UPSTREAM_URL: await stage.upstream() })),
  async 'keyward-gateway'(stage) {
    const { api, gatewayOrigin } = await stage.keyward();
    await api('/apis', { slug: 'shop', mount_path: MOUNT_PATH, upstream_url: await stage.upstream() });
    return { ...asProxy(gatewayOrigin), keys: (await stage.seeded()).keys, refused: { status: 401 } };
  },
  nginx: async (stage) => asProxy(await startNginxProxy(await stage.upstream())),
  async 'nginx-map-proxy'(stage) {
    const keys = randomKeys();
    return {
      ...asProxy(await startNginxProxy(await stage.upstream(), keys)),
      keys,
      refused: { status: 401 },
    };
  },

  'undici-routes': async (stage) => ({
    ...asProxy(await startNodeServer('servers/undici-proxy.js', { UPSTREAM_URL: await stage.upstream() })),
    call: (key, nth) => routeCall('/rest', key, nth),
  }),
  async 'keyward-routes'(stage) {
    const { api, gatewayOrigin } = await stage.keyward();
    // With strict routes, a request that matched none would fail the run.
    await api('/apis', {
      slug: 'rest',
      upstream_url: await stage.upstream(),
      routes: ROUTES,
      strict_routes: true,
    });
    return {
      ...asProxy(gatewayOrigin),
      keys: (await stage.seeded()).keys,
      call: (key, nth) => routeCall('/rest', key, nth),
      units: ROUTE_COST,
      refused: { status: 401 },
    };
  },

  'keyward-unmetered': (stage) => asChatGateway(stage, 'requests'),
  'keyward-tokens': (stage) => asChatGateway(stage, 'tokens'),
};

/**
 * @param {Stage} stage
 * @param {'requests' | 'tokens'} meter
 * @returns {Promise<Contender>}
 */
async function asChatGateway(stage, meter) {
  const keyward = await stage.keyward();
  const mountPath = await createChatApi(keyward, await stage.chatUpstream(), meter);
  return {
    origin: keyward.gatewayOrigin,
    keys: (await stage.seeded()).keys,
    call: (key) => chatCall(mountPath, key),
    units: meter === 'tokens' ? TOTAL_TOKENS : 1,
    allowed: { body: LAST_EVENT },
    refused: { status: 401 },
  };
}

/**
 * @param {string} name
 * @param {string[]} keys
 */
export async function startBaseline(name, keys = randomKeys()) {
  const KEYS_FILE = path.join(SCRATCH, `${name}.keys`);
  writeKeys(KEYS_FILE, keys);
  return { origin: await startNodeServer('servers/baseline.js', { KEYS_FILE }), keys };
}

/**
 * A peer library creates its own keys, and writes them to a file before it starts listening.
 *
 * @param {string} name
 * @param {string} script
 * @param {Record<string, string>} env
 */
async function startPeer(name, script, env) {
  const KEYS_FILE = path.join(SCRATCH, `${name}.keys`);
  const origin = await startNodeServer(`peers/${script}`, { ...env, KEYS_FILE });
  return { origin, keys: readKeys(KEYS_FILE) };
}

/**
 * @param {{ origin: string, keys: string[] }} server
 * @returns {Contender}
 */
export function asAuthHook({ origin, keys }) {
  return {
    origin,
    keys,
    call: (key) => ({
      method: 'GET',
      path: '/api/v1/auth',
      headers: { 'X-API-Key': key, 'X-Forwarded-Method': 'GET', 'X-Forwarded-Uri': RESOURCE },
    }),
    allowed: VALID,
    refused: { status: 401 },
  };
}

/**
 * @param {{ origin: string, keys: string[], verifyKey: string }} server
 * @returns {Contender}
 */
function asVerifyRoute({ origin, keys, verifyKey }) {
  return {
    origin,
    keys,
    call: (key) => ({
      method: 'POST',
      path: '/api/v1/verify',
      headers: { Authorization: `Bearer ${verifyKey}`, 'Content-Type': 'application/json' },
      body: JSON.stringify({ key, method: 'GET', path: RESOURCE }),
    }),
    allowed: VALID,
    refused: { status: 200, body: '"valid":false' },
  };
}

/**
 * A proxy that checks no keys is still sent them, so that its requests are the same size.
 *
 * @param {string} origin
 * @returns {Contender}
 */
function asProxy(origin) {
  return {
    origin,
    keys: randomKeys(),
    call: (key) => ({ method: 'GET', path: `${MOUNT_PATH}${RESOURCE}`, headers: { 'X-API-Key': key } }),
    allowed: { body: UPSTREAM_BODY },
    refused: null,
  };
}

/**
 * @param {string} origin
 * @param {string[]} keys
 * @returns {Contender}
 */
export function asKeywardHook(origin, keys) {
  return { ...asAuthHook({ origin, keys }), allowed: { header: 'x-keyward-key-id' } };
}
