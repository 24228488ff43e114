import { hostname } from 'node:os';
import type { Runtime } from '@/core/runtime';
import { type NodeFacts, secretMark } from '@/core/system/node-facts';
import packageJson from '../package.json';
import type { Settings } from './settings';

export function describeNode(
  { redis, settings, clock }: Runtime,
  { PORT, KEYWARD_ROLE }: Settings,
): () => NodeFacts {
  const fixed = {
    name: `${hostname()}:${PORT}`,
    role: KEYWARD_ROLE,
    version: packageJson.version,
    started_at: new Date(clock.now()).toISOString(),
    secret: secretMark(settings.secret),
  };
  return () => ({ ...fixed, counters: redis ? (redis.isReady ? 'redis' : 'redis_unreachable') : 'memory' });
}
