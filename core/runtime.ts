import type { PasswordHasher } from './base/password-hasher';
import type { ApiCache } from './checking/verification/api-cache';
import type { Checker } from './checking/checker';
import type { LeaseWatch } from './checking/changes/lease-watch';
import type { Primary } from './base/database/primary';
import type { Dumps } from './workflows/dumps/helpers/dumps';
import type { Limiter } from './checking/limits/limiter';
import type { RedisConnection } from './checking/limits/redis/redis-connection';
import type { Mailer } from './base/mail/mailer';
import type { RuntimeParts } from './base/runtime-parts';
import type { Reservations } from './checking/reservations/reservations';
import type { UsageRecorder } from './checking/metering/usage-recorder';
import type { IdTokens } from './checking/verification/id-tokens';
import type { LegacyKeys } from './checking/verification/legacy-keys';
import type { KeyCache } from './checking/verification/key-cache';
import type { publishEvents } from './workflows/notifications/helpers/publish-events';

export type { CoreSettings, Logger } from './base/runtime-parts';

/**
 * The state that operations use. The server, route handlers and pages each load their own copy of every module, so
 * state and native code cannot live in a module. They live here and are passed in.
 */
export interface Runtime extends Omit<RuntimeParts, 'databaseUrl'> {
  /** Closes the connections to the database. */
  disconnect: () => Promise<void>;
  primary: Primary;
  leases: LeaseWatch;
  passwords: PasswordHasher;
  /** Null when no mail server is set. */
  mailer: Mailer | null;
  checker: Checker;
  apiCache: ApiCache;
  legacyKeys: LegacyKeys;
  dumps: Dumps;
  /**
   * Commands publish events through this, because they may not import the layer that sends webhooks and
   * notices.
   */
  publishEvents: typeof publishEvents;
}

/** The state of a process that checks keys itself, which is every process but a server's web process. */
export interface CheckingRuntime extends Runtime {
  keyCache: KeyCache;
  idTokens: IdTokens;
  /** Null when limits are counted in memory. The server opens the connection when it starts. */
  redis: RedisConnection | null;
  limiter: Limiter;
  reservations: Reservations;
  usage: UsageRecorder;
}

const shared = globalThis as { keywardRuntime?: Runtime };

export function shareRuntime(runtime: Runtime): void {
  shared.keywardRuntime = runtime;
}

export function sharedRuntime(): Runtime {
  if (!shared.keywardRuntime)
    throw new Error('Start Keyward with `npm start` or `npm run dev`, not with `next`.');
  return shared.keywardRuntime;
}
