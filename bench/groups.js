/**
 * @typedef {object} Group
 * @property {string} name
 * @property {string} title
 * @property {string} [note] What a reader must know to compare the rows fairly.
 * @property {string} baseline What the ratios are taken against.
 * @property {string} keyward
 * @property {number} [target] The lowest ratio that Keyward should reach.
 * @property {string[]} peers Keyward should be ahead of each of these, in throughput and in p99.
 * @property {ContenderName[]} contenders
 *
 * @typedef {keyof typeof import('./contenders.js').CONTENDERS} ContenderName
 */

/** @type {ContenderName[]} */
export const PEERS = ['openkey', 'better-auth-redis', 'better-auth-postgres'];

/** @type {Group[]} */
export const GROUPS = [
  {
    name: 'auth',
    title: 'The auth hook, /api/v1/auth',
    note: 'Keyward counts limits in memory here, while the libraries use Redis or PostgreSQL. The "redis" group compares like with like. nginx-map has its keys in its configuration file, with a rate limit but no quota and no usage.',
    baseline: 'baseline-auth',
    keyward: 'keyward-auth',
    target: 0.8,
    peers: PEERS,
    contenders: ['baseline-auth', 'keyward-auth', 'nginx-map', ...PEERS],
  },
  {
    name: 'redis',
    title: 'The auth hook, with its limits in Redis',
    baseline: 'openkey',
    keyward: 'keyward-redis',
    target: 1,
    peers: ['openkey', 'better-auth-redis'],
    contenders: ['keyward-redis', 'openkey', 'better-auth-redis'],
  },
  {
    name: 'credits',
    title: 'The auth hook, when each request is paid with credits and counted against a budget',
    baseline: 'keyward-auth',
    keyward: 'keyward-credits',
    target: 0.9,
    peers: [],
    contenders: ['keyward-auth', 'keyward-credits'],
  },
  {
    name: 'redis-credits',
    title: 'The same, with its limits in Redis',
    baseline: 'keyward-redis',
    keyward: 'keyward-redis-credits',
    target: 0.9,
    peers: [],
    contenders: ['keyward-redis', 'keyward-redis-credits'],
  },
  {
    name: 'verify',
    title: 'The verify route, POST /api/v1/verify',
    baseline: 'baseline-verify',
    keyward: 'keyward-verify',
    target: 0.75,
    peers: [],
    contenders: ['baseline-verify', 'keyward-verify'],
  },
  {
    name: 'gateway',
    title: 'The gateway',
    baseline: 'undici',
    keyward: 'keyward-gateway',
    target: 0.85,
    peers: [],
    contenders: ['undici', 'keyward-gateway', 'nginx', 'nginx-map-proxy'],
  },
  {
    name: 'routes',
    title: 'The gateway, with requests spread evenly over 200 routes',
    baseline: 'undici-routes',
    keyward: 'keyward-routes',
    target: 0.85,
    peers: [],
    contenders: ['undici-routes', 'keyward-routes'],
  },
  {
    name: 'tokens',
    title: 'Token metering, on streamed chat completions of 300 tokens',
    note: 'The upstream sends each answer at once, so this is the highest rate. For streams that take time, see `npm run bench:streams`.',
    baseline: 'keyward-unmetered',
    keyward: 'keyward-tokens',
    peers: [],
    contenders: ['keyward-unmetered', 'keyward-tokens'],
  },
];
