import type { Registry } from 'prom-client';
import { diskOf } from '@/core/base/database/disk';
import { REDIS_CAUSES } from '@/core/checking/limits/redis/redis-failure';
import { REFUSALS, WOULD_BE } from '@/core/checking/metering/counted-verdicts';
import type { CheckingRuntime } from '@/core/runtime';
import packageJson from '@/package.json';
import { databaseProbe } from '../jobs/probes';
import { addApiMetrics } from './metrics-of-apis';
import { createRegistry } from './metrics-registry';
import { LATENCY_BOUNDS, requestStats } from './request-stats';

/** Each figure is read from the runtime's own counters at a scrape. No label names a key, a tenant or a path. */
export async function createMetrics({
  usage,
  keyCache,
  redis,
  settings,
}: CheckingRuntime): Promise<Registry> {
  const { register, add, addHistogram } = await createRegistry();

  add(
    'requests_total',
    'Keys that were checked, by verdict.',
    () => {
      const { verdicts } = usage.sinceStart;
      return ['VALID' as const, ...REFUSALS].map((verdict) => [{ verdict }, verdicts[verdict]]);
    },
    ['verdict'],
  );
  add(
    'would_refuse_total',
    'Allowed requests that a watch-only limit would have refused.',
    () => {
      const { verdicts } = usage.sinceStart;
      return Object.entries(WOULD_BE).map(([verdict, counted]) => [{ verdict }, verdicts[counted]]);
    },
    ['verdict'],
  );
  add(
    'management_requests_total',
    'Allowed uses of a key on the routes of Keyward itself.',
    () => usage.sinceStart.management,
  );
  add(
    'request_log_left_out_total',
    'Requests that were left out of the request log.',
    () => usage.sinceStart.notLogged,
  );
  add('request_log_lost_total', 'Logged requests that the database rejected.', () => usage.requestLog.lost);
  add('request_log_waiting', 'Logged requests that are not yet written.', () => usage.requestLog.waiting);
  add(
    'usage_written_timestamp_seconds',
    'All usage before this time is in the database.',
    () => usage.journal.writtenUpTo / 1000,
  );
  add('ready', 'Whether the database answered within the last lease.', () => Number(keyCache.hasLease));
  add('database_up', 'Whether a key could be looked up at the last probe.', () =>
    Number(!databaseProbe.failure),
  );
  add('unavailable_total', 'Requests that Keyward itself answered with 503.', () => requestStats.unavailable);
  addHistogram({
    name: 'check_duration_seconds',
    help: 'Time from the arrival of a request until its key was checked.',
    bounds: LATENCY_BOUNDS,
    read: () =>
      Object.entries(requestStats.latency).map(([route, { counts, sum }]) => ({
        labels: { route },
        counts,
        sum,
      })),
  });
  addApiMetrics({ add, addHistogram }, usage.apis);
  const folder = settings.embeddedDataDir;
  if (folder !== undefined) {
    add(
      'disk_free_bytes',
      'Free space on the disk of the embedded database.',
      async () => (await diskOf(folder)).freeBytes,
    );
    add('disk_low', 'Whether that disk is nearly full, or full.', async () =>
      Number((await diskOf(folder)).state !== 'ok'),
    );
  }
  if (redis) {
    const { health } = redis;
    add('redis_up', 'Whether limits can be counted in Redis.', () => Number(!health.failure));
    add(
      'redis_failure',
      'Whether the labelled cause is preventing limits from being counted in Redis.',
      () => REDIS_CAUSES.map((cause) => [{ cause }, Number(health.failure?.cause === cause)]),
      ['cause'],
    );
    add(
      'redis_errors_total',
      'Checks that could not be counted in Redis.',
      () => REDIS_CAUSES.map((cause) => [{ cause }, health.failedCharges.get(cause) ?? 0]),
      ['cause'],
    );
  }
  add('build_info', 'The version that is running.', () => [[{ version: packageJson.version }, 1]], [
    'version',
  ]);
  return register;
}
