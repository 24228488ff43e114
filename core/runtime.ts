import type { PasswordHasher } from './accounts/password-hasher';
import type { ApiCache } from './apis/api-cache';
import type { Clock } from './clock';
import type { Database } from './database/types';
import type { Limiter } from './limits/limiter';
import type { Mailer } from './mail/mailer';
import type { UsageRecorder } from './usage/usage-recorder';
import type { KeyCache } from './verification/key-cache';

export interface CoreSettings {
  /** An origin, with no trailing slash. */
  publicUrl: string;
  gatewayUrl: string;
  secret: string;
  masterKey: string | undefined;
  leaseMs: number;
  maxActiveKeys: number;
  cacheSize: number;
  oidc?: { issuer: string; clientId: string; clientSecret: string | undefined; name: string } | undefined;
}

export type Logger = Record<'debug' | 'info' | 'warn' | 'error', (facts: object, message: string) => void>;

/**
 * All the state of one process. The server, route handlers and pages each load their own copy of a module,
 * so nothing stateful or native may live in one: it lives here, and is passed in.
 */
export interface Runtime {
  settings: CoreSettings;
  clock: Clock;
  log: Logger;
  db: Database;
  passwords: PasswordHasher;
  /** Null when no mail server is set. */
  mailer: Mailer | null;
  keyCache: KeyCache;
  apiCache: ApiCache;
  limiter: Limiter;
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
