import { MAX_KEY_BYTES } from '../keys/key-format';
import { publicError, unavailable } from '../public-error';
import type { Runtime } from '../runtime';
import { sha256 } from '../tokens';
import { inRanges } from './addresses';
import type { KeyRecord } from './key-record';
import { refererAllowed } from './referers';
import { resourceOf } from './request-path';
import { allowsScope, scopeForRequest } from './scopes';
import type { Verdict, VerdictCode } from './verdict';

const DATABASE_DEADLINE_MS = 3000;

export interface VerifyRequest {
  key: string;
  /** `management` is a call to Keyward's own routes, which the owner's plan neither counts nor blocks. */
  purpose: 'traffic' | 'management';
  /** All of these are needed, as well as what `method` and `path` need. */
  scopes?: readonly string[] | undefined;
  method?: string | undefined;
  path?: string | undefined;
  api?: string | undefined;
  ip?: string | undefined;
  referer?: string | undefined;
  cost?: number | undefined;
  /** Keys of any other tenant are not found. */
  tenantId?: string | null;
}

/** The one verifier. A refusal is a verdict; it throws only when it cannot know, and that means 503. */
export async function verify(runtime: Runtime, request: VerifyRequest): Promise<Verdict> {
  const { keyCache, limiter, usage, clock } = runtime;
  if (request.key.length > MAX_KEY_BYTES) return { code: 'NOT_FOUND' };

  const found = keyCache.find(sha256(request.key));
  const key = found instanceof Promise ? await fromDatabase(runtime, found) : found;
  if (!key || (request.tenantId && key.tenantId !== request.tenantId)) return { code: 'NOT_FOUND' };

  const withPlan = request.purpose === 'traffic';
  let now = clock.now();
  while (withPlan && !limiter.isReady(key, now)) {
    await fromDatabase(runtime, limiter.prepare(key, now));
    now = clock.now();
  }

  // Nothing below awaits, so no other request can come between the check of a limit and its spending.
  const refusal = firstRefusal(key, request, now);
  const charge = limiter.charge(key, { now, withPlan, cost: refusal ? 0 : (request.cost ?? 1) });
  const code = refusal ?? charge.refusal ?? 'VALID';
  usage.count(key.id, code, now);
  if (charge.wouldRefuse) usage.count(key.id, `WOULD_BE_${charge.wouldRefuse}`, now);
  return {
    code,
    key,
    rateLimit: charge.rateLimit,
    quota: charge.quota,
    retryAfterSeconds: charge.retryAfterSeconds,
  };
}

function firstRefusal(
  key: KeyRecord,
  request: VerifyRequest,
  now: number,
): Exclude<VerdictCode, 'NOT_FOUND'> | null {
  if (key.revoked || now >= (key.graceEndsAt ?? Infinity)) return 'REVOKED';
  if (now >= (key.expiresAt ?? Infinity)) return 'EXPIRED';
  if (key.suspended) return 'SUSPENDED';
  if (key.ips.length > 0 && !inRanges(key.ips, request.ip)) return 'IP_NOT_ALLOWED';
  if (key.referers.length > 0 && !refererAllowed(key.referers, request.referer)) return 'REFERER_NOT_ALLOWED';
  if (key.apis.length > 0 && !key.apis.includes(request.api ?? '')) return 'API_NOT_ALLOWED';
  return hasScopes(key, request) ? null : 'INSUFFICIENT_SCOPE';
}

function hasScopes(key: KeyRecord, { scopes, method, path }: VerifyRequest): boolean {
  if (scopes?.some((needed) => !allowsScope(key.scopes, needed))) return false;
  if (method === undefined) return true;
  return allowsScope(key.scopes, scopeForRequest(method, path === undefined ? null : resourceOf(path)));
}

/** A database that hangs gets the same prompt 503 as one that is down. */
function fromDatabase<Value>({ log }: Runtime, reading: Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(unavailable()), DATABASE_DEADLINE_MS);
    reading
      .then(resolve, (error: unknown) => reject(publicError(error, log)))
      .finally(() => clearTimeout(timer));
  });
}
