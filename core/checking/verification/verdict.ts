import type { BudgetStatus, Excess, LimitStatus } from '@/core/checking/limits/charge';
import { explainExcess } from '@/core/checking/limits/explain-excess';
import { describePermissions, type Permissions } from '@/core/checking/meilisearch/permissions';
import { routeName } from '@/core/checking/routes/route';
import type { RouteMatch } from '@/core/checking/routes/route-match';
import type { CheckedKey } from './key-record';

/** Every verdict in the order it is checked, with the status that a refused client should get. */
export const VERDICT_STATUS = {
  NOT_FOUND: 401,
  REVOKED: 401,
  EXPIRED: 401,
  SUSPENDED: 403,
  IP_NOT_ALLOWED: 403,
  REFERER_NOT_ALLOWED: 403,
  API_NOT_ALLOWED: 403,
  INSUFFICIENT_SCOPE: 403,
  QUOTA_EXCEEDED: 429,
  RATE_LIMITED: 429,
  VALID: 200,
} as const;

export type VerdictCode = keyof typeof VERDICT_STATUS;

interface KnownKeyVerdict {
  code: Exclude<VerdictCode, 'NOT_FOUND'>;
  key: CheckedKey;
  rateLimit: LimitStatus | null;
  quota: LimitStatus | null;
  /** The owner's credits that are neither spent nor held. */
  credits: number | null;
  budget: BudgetStatus | null;
  /** The limit that refused the request. */
  excess: Excess | null;
  /** Undefined if waiting will not help. */
  retryAfterSeconds?: number | undefined;
  reservationId?: string | undefined;
}

type UnknownKeyVerdict = { code: 'NOT_FOUND' } & Partial<
  Record<Exclude<keyof KnownKeyVerdict, 'code'>, undefined>
>;

/** On a public route the code is only about the key, so callers ask `isPublic` first. */
export type Verdict = (KnownKeyVerdict | UnknownKeyVerdict) & { route?: RouteMatch | null | undefined };

/** Whether the request is allowed whatever its key, and also without one. */
export function isPublic({ route }: Verdict): boolean {
  return route?.isPublic === true;
}

/** What is known about a request, apart from its key. */
export interface RequestFacts {
  /** The key needs all of these scopes, in addition to the scope that `method` and `path` imply. */
  scopes?: readonly string[] | null | undefined;
  /**
   * Set instead of scopes for a request to `/keys` or to Meilisearch. Only a derived key can have these
   * permissions.
   */
  needs?: Permissions | undefined;
  method?: string | null | undefined;
  path?: string | null | undefined;
  api?: string | null | undefined;
  /** What the API's routes ask of the request, or null if it has none. `verify` works this out unless it is given. */
  route?: RouteMatch | null | undefined;
  ip?: string | null | undefined;
  referer?: string | null | undefined;
  /** Only for the request log. */
  userAgent?: string | null | undefined;
}

/** These narrow down a verdict's code. There can be no new codes, because the SDK of 0.1.0 rejects them. */
export const REFUSAL_REASONS = ['quota', 'credits', 'budget', 'paused'] as const;

export function reasonOf({ code, key, excess }: Verdict): (typeof REFUSAL_REASONS)[number] | undefined {
  if (code === 'SUSPENDED') return key.suspended ? undefined : 'paused';
  return code === 'QUOTA_EXCEEDED' && excess && !('windowMs' in excess) ? excess.kind : undefined;
}

/** Explains a verdict in words that the key's holder will understand. */
export function explain({ code, key, excess, route }: Verdict, facts: RequestFacts): string {
  if (route?.isPublic) return 'This route is public, so it needs no key.';
  return excess ? explainExcess(excess) : explainVerdict(code, { ...facts, route }, key);
}

/** Explains a verdict's code, without the details of any limit that was exceeded. */
export function explainVerdict(
  code: VerdictCode,
  { ip, referer, api, scopes, needs, route }: RequestFacts,
  key?: Pick<CheckedKey, 'permissions' | 'suspended'>,
): string {
  switch (code) {
    case 'NOT_FOUND':
      return 'There is no such key.';
    case 'REVOKED':
      return 'This key was revoked.';
    case 'EXPIRED':
      return 'This key has expired.';
    case 'SUSPENDED':
      return key?.suspended === false
        ? 'This key is paused.'
        : 'The account that owns this key is suspended.';
    case 'IP_NOT_ALLOWED':
      return ip
        ? `${ip} is not in this key’s IP allowlist.`
        : 'This key has an IP allowlist, and the request’s IP address is unknown.';
    case 'REFERER_NOT_ALLOWED':
      return referer
        ? 'The request’s referrer is not one of this key’s allowed referrers.'
        : 'This key is limited to certain referrers, and the request has no Referer header.';
    case 'API_NOT_ALLOWED':
      if (key?.permissions && !needs)
        return 'A Meilisearch key can only call /keys and APIs with the Meilisearch profile.';
      if (key && !key.permissions && needs) return 'This request needs a Meilisearch key.';
      if (route?.isRefused) return 'This API has no route for this method and path.';
      return api
        ? `This key may not call the API "${api}".`
        : 'This key is limited to certain APIs, and the request does not name an API.';
    case 'INSUFFICIENT_SCOPE':
      if (needs) return `This needs a key with ${describePermissions(needs)}.`;
      if (route?.route && route.scopes.length > 0 && !route.needsDefaultScope)
        return `${routeName(route.route)} needs a key with the scope "${[...new Set([...route.scopes, ...(scopes ?? [])])].join('", "')}".`;
      return scopes?.length
        ? `This needs a key with the scope "${scopes.join('", "')}".`
        : 'Key scope does not allow this operation';
    case 'QUOTA_EXCEEDED':
      return 'This month’s quota is used up.';
    case 'RATE_LIMITED':
      return 'This key is over its rate limit.';
    case 'VALID':
      return 'The request is allowed.';
  }
}
