import { createPasswordHasher } from './accounts/password-hasher';
import { type Clock, systemClock } from './clock';
import { connect } from './database/connect';
import { Limiter } from './limits/limiter';
import type { CoreSettings, Logger, Runtime } from './runtime';
import { UsageRecorder } from './usage/usage-recorder';
import { KeyCache } from './verification/key-cache';
import { loadKeyRecord } from './verification/load-key-record';

interface RuntimeOptions {
  databaseUrl: string;
  settings: CoreSettings;
  log: Logger;
  clock?: Clock;
}

/** The runtime caches nothing until a `ChangeFollower` earns it a lease. */
export function createRuntime({ databaseUrl, settings, log, clock = systemClock }: RuntimeOptions): Runtime {
  const db = connect(databaseUrl);
  const usage = new UsageRecorder(db, clock);
  return {
    settings,
    clock,
    log,
    db,
    usage,
    passwords: createPasswordHasher(),
    keyCache: new KeyCache((hash) => loadKeyRecord(db, hash), clock, settings.cacheSize),
    limiter: new Limiter(db, usage, clock),
  };
}
