import { fieldsOf } from './json';

/**
 * A later version of Keyward may add refusal codes, so rely on `valid`, and give any `switch` on these a default case.
 */
export type VerdictCode =
  | 'VALID'
  | 'NOT_FOUND'
  | 'REVOKED'
  | 'EXPIRED'
  | 'SUSPENDED'
  | 'IP_NOT_ALLOWED'
  | 'REFERER_NOT_ALLOWED'
  | 'API_NOT_ALLOWED'
  | 'INSUFFICIENT_SCOPE'
  | 'QUOTA_EXCEEDED'
  | 'RATE_LIMITED';

export interface Standing {
  limit: number;
  remaining: number;
  reset_at: string;
}

export interface Credits {
  remaining: number;
}

export interface Budget {
  limit: number;
  remaining: number;
  /** Null for a lifetime budget. */
  reset_at: string | null;
}

/** What the API's routes say about the request. */
interface RouteFacts {
  /** The route that matched. Its method is null if it is for every method. */
  route?: { method: string | null; path: string };
  /** What that route costs, unless the check names a `cost` or `reserve` of its own. */
  cost?: number;
  /** Set if the route needs no key, and so is never charged. `valid` still says whether a working key was sent. */
  public?: true;
}

/** Keyward 0.1.0 does not send the optional fields. */
interface KnownKey extends RouteFacts {
  key_id: string;
  tenant_id: string | null;
  user_id: string | null;
  group_id: string | null;
  scopes: string[];
  metadata: unknown;
  expires_at: string | null;
  rate_limit: Standing | null;
  quota: Standing | null;
  /** Your own id for the user or group that owns the key. */
  external_id?: string | null;
  credits?: Credits | null;
  budget?: Budget | null;
}

export interface ValidVerdict extends KnownKey {
  valid: true;
  code: 'VALID';
}

export interface ReservedVerdict extends ValidVerdict {
  /** Pass this to `settle`. */
  reservation_id: string;
}

/** A later version of Keyward may add reasons. */
export type RefusalReason = 'quota' | 'credits' | 'budget' | 'paused';

export interface RefusedVerdict extends Partial<KnownKey> {
  valid: false;
  code: Exclude<VerdictCode, 'VALID'>;
  /** Which limit a `QUOTA_EXCEEDED` is about, or that a `SUSPENDED` key is paused. */
  reason?: RefusalReason;
  /** Explains a `QUOTA_EXCEEDED`, `RATE_LIMITED` or `SUSPENDED`, or a route's refusal, in words for the key's holder. */
  message?: string;
  /** Seconds until a request that exceeded a limit can be retried. It is absent if waiting will not help. */
  retry_after?: number;
  /** Whether a client that exceeded a limit should retry by itself, because the wait is short. */
  should_retry?: boolean;
}

export type Verdict = ValidVerdict | RefusedVerdict;

/** Strict enough that another service's 200, or half a verdict, never lets a request through. */
export function isVerdict(body: unknown): body is Verdict {
  const { valid, code, key_id, scopes, rate_limit, quota, credits, budget, message, retry_after, cost } =
    fieldsOf(body);
  if (![rate_limit, quota].every((limit) => isNone(limit) || isStanding(limit))) return false;
  if (!isNone(credits) && !Number.isInteger(fieldsOf(credits).remaining)) return false;
  if (!isNone(budget) && !isStanding(budget) && !isLifetimeBudget(budget)) return false;
  if (!isNone(message) && typeof message !== 'string') return false;
  if (retry_after !== undefined && !Number.isInteger(retry_after)) return false;
  if (cost !== undefined && !Number.isInteger(cost)) return false;
  if (code === 'VALID') return valid === true && typeof key_id === 'string' && Array.isArray(scopes);
  return valid === false && typeof code === 'string' && code !== '';
}

/** Stands in for a reservation on a public route, where nothing is held or charged. */
export const NO_RESERVATION = 'none';

/**
 * On a public route, Keyward answers `valid: true` even without a working key. Programs take `valid` to mean that they know
 * who is calling, so here it keeps that meaning.
 */
export function toVerdict(body: unknown): unknown {
  const fields = fieldsOf(body);
  if (fields.public !== true || fields.valid !== true || fields.key_id !== undefined) return body;
  return { ...fields, valid: false, code: 'NOT_FOUND' };
}

export function toReservationVerdict(body: unknown): unknown {
  const fields = fieldsOf(toVerdict(body));
  return fields.public === true && fields.valid === true
    ? { reservation_id: NO_RESERVATION, ...fields }
    : fields;
}

export function isReservationVerdict(body: unknown): body is ReservedVerdict | RefusedVerdict {
  return isVerdict(body) && (!body.valid || typeof fieldsOf(body).reservation_id === 'string');
}

function isNone(value: unknown): boolean {
  return value === undefined || value === null;
}

function isLifetimeBudget(value: unknown): boolean {
  const { limit, remaining, reset_at } = fieldsOf(value);
  return reset_at === null && [limit, remaining].every(Number.isInteger);
}

function isStanding(value: unknown): boolean {
  const { limit, remaining, reset_at } = fieldsOf(value);
  return [limit, remaining, typeof reset_at === 'string' && Date.parse(reset_at)].every(Number.isInteger);
}
