import { createPasswordHasher } from './base/password-hasher';
import { ApiCache } from './checking/verification/api-cache';
import { loadApiTable } from './checking/verification/api-table';
import type { RuntimeParts } from './base/runtime-parts';
import { type Checker, localChecker } from './checking/checker';
import { LeaseWatch } from './checking/changes/lease-watch';
import { type Clock, systemClock } from './base/clock';
import { connect } from './base/database/connect';
import { Primary } from './base/database/primary';
import { Dumps } from './workflows/dumps/helpers/dumps';
import { MemoryLimiter } from './checking/limits/memory-limiter';
import { RedisConnection } from './checking/limits/redis/redis-connection';
import { RedisLimiter } from './checking/limits/redis/redis-limiter';
import type { CheckingRuntime, CoreSettings, Logger, Runtime } from './runtime';
import { Reservations } from './checking/reservations/reservations';
import { UsageRecorder } from './checking/metering/usage-recorder';
import { IdTokens } from './checking/verification/id-tokens';
import { LegacyKeys } from './checking/verification/legacy-keys';
import { KeyCache } from './checking/verification/key-cache';
import { keyLoader } from './checking/verification/load-key-record';
import { publishEvents } from './workflows/notifications/helpers/publish-events';

interface RuntimeOptions {
  databaseUrl: string;
  /** The embedded database may restart, but no other server ever takes its place. */
  embedded?: boolean;
  settings: CoreSettings;
  log: Logger;
  clock?: Clock;
  mailer?: Runtime['mailer'];
}

/** The runtime caches nothing until a `ChangeFollower` has obtained a lease for it. */
export function createRuntime(options: RuntimeOptions): CheckingRuntime {
  const { parts, keyCache, common } = createCommon(options, options.settings.cacheSize);
  const { settings, log } = parts;
  const usage = new UsageRecorder(parts);
  const redis = settings.redis ? new RedisConnection(settings.redis.url, log) : null;
  const limiter = redis ? new RedisLimiter(parts, usage, redis) : new MemoryLimiter(parts, usage);
  const runtime: CheckingRuntime = {
    ...common,
    keyCache,
    idTokens: new IdTokens(keyCache),
    usage,
    redis,
    limiter,
    reservations: new Reservations(parts, limiter, usage),
    checker: localChecker(() => runtime),
  };
  return runtime;
}

/** A runtime that leaves checks to another process. It never has a lease, so it caches nothing. */
export function createWebRuntime(options: RuntimeOptions, checker: Checker): Runtime {
  return { ...createCommon(options, 1).common, checker };
}

function createCommon(
  options: RuntimeOptions,
  cacheSize: number,
): { parts: RuntimeParts; keyCache: KeyCache; common: Omit<Runtime, 'checker'> } {
  const { databaseUrl, settings, log, clock = systemClock, mailer = null } = options;
  const primary = new Primary();
  const { db, sql, disconnect } = connect(databaseUrl, primary);
  const parts = { settings, clock, log, db, sql, databaseUrl };
  const keyCache = new KeyCache(keyLoader(sql), clock, cacheSize);
  const common = {
    settings,
    clock,
    log,
    db,
    sql,
    disconnect,
    primary,
    leases: new LeaseWatch(settings.leaseMs, !options.embedded),
    mailer,
    passwords: createPasswordHasher(),
    apiCache: new ApiCache(() => loadApiTable(sql, settings.secret), keyCache),
    legacyKeys: new LegacyKeys(parts, keyCache),
    publishEvents,
    dumps: new Dumps(parts),
  };
  return { parts, keyCache, common };
}
