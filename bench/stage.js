import { seedKeyward, seedPrepaid, startKeyward } from './keyward.js';
import { startNodeServer, startRedis, startUpstream } from './services.js';

/** @typedef {ReturnType<typeof createStage>} Stage */

/**
 * What several contenders share. Each part is started when it is first asked for.
 *
 * @param {{ cpuProfile: boolean }} options
 */
export function createStage(options) {
  const keyward = lazily(() => startKeyward(options));
  const redis = lazily(startRedis);
  return {
    keyward,
    withRedis: lazily(async () =>
      (await keyward()).startEdge({ KEYWARD_ROLE: 'all', REDIS_URL: await redis() }),
    ),
    seeded: lazily(async () => seedKeyward(await keyward())),
    prepaidKeys: lazily(async () => seedPrepaid(await keyward())),
    redis,
    upstream: lazily(startUpstream),
    chatUpstream: lazily(() => startNodeServer('servers/chat.js', {})),
  };
}

/**
 * @template Value
 * @param {() => Promise<Value>} create
 */
function lazily(create) {
  /** @type {Promise<Value> | undefined} */
  let created;
  return () => (created ??= create());
}
