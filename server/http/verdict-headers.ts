import type { KeyRecord } from '@/core/verification/key-record';
import type { Verdict } from '@/core/verification/verdict';

/** Who is calling, for the upstream. All five are always sent, so that they overwrite a client's own. */
export function identityHeaders(key: KeyRecord): Record<string, string> {
  return {
    'x-keyward-key-id': key.id,
    'x-keyward-tenant-id': key.tenantId ?? '',
    'x-keyward-user-id': key.userId ?? '',
    'x-keyward-group-id': key.groupId ?? '',
    'x-keyward-scopes': key.scopes.join(','),
  };
}

/** What is left of the key's limits, for the client. Resets are in Unix seconds. */
export function limitHeaders({ rateLimit, quota, retryAfterSeconds }: Verdict): Record<string, string> {
  const headers: Record<string, string> = {};
  if (rateLimit) {
    headers['x-ratelimit-limit'] = String(rateLimit.limit);
    headers['x-ratelimit-remaining'] = String(rateLimit.remaining);
    headers['x-ratelimit-reset'] = String(Math.ceil(rateLimit.resetAt / 1000));
  }
  if (quota) {
    headers['x-quota-limit'] = String(quota.limit);
    headers['x-quota-remaining'] = String(quota.remaining);
    headers['x-quota-reset'] = String(Math.ceil(quota.resetAt / 1000));
  }
  if (retryAfterSeconds !== undefined) headers['retry-after'] = String(retryAfterSeconds);
  return headers;
}
