import type { CheckedKey } from '@/core/checking/verification/key-record';
import type { Verdict } from '@/core/checking/verification/verdict';
import type { HeaderList } from './respond';

/** Tells the upstream who is calling. All six headers are always sent, so they overwrite any that a client forged. */
export function addIdentityHeaders(headers: HeaderList, key: CheckedKey): void {
  headers.push('x-keyward-key-id', key.id);
  headers.push('x-keyward-tenant-id', key.tenantId ?? '');
  headers.push('x-keyward-user-id', key.userId ?? '');
  headers.push('x-keyward-group-id', key.groupId ?? '');
  headers.push('x-keyward-external-id', key.externalId === null ? '' : headerText(key.externalId));
  headers.push('x-keyward-scopes', key.scopes.join(','));
}

/** The same headers for a public route, where nobody is known. */
export const NO_IDENTITY_HEADERS: Readonly<HeaderList> = [
  'key-id',
  'tenant-id',
  'user-id',
  'group-id',
  'external-id',
  'scopes',
].flatMap((name) => [`x-keyward-${name}`, '']);

/** Percent-encodes what a header cannot carry, and "%" itself, so that `decodeURIComponent` always gives the text back. */
function headerText(text: string): string {
  return text.replace(/[^!-$&-~]+/g, (run) => encodeURIComponent(run.toWellFormed()));
}

/** The headers that tell the client what remains of the key's limits. Reset times are in Unix seconds. */
export function limitHeaders({ rateLimit, quota, credits, budget, retryAfterSeconds }: Verdict): HeaderList {
  const headers: HeaderList = [];
  if (rateLimit) {
    headers.push('x-ratelimit-limit', String(rateLimit.limit));
    headers.push('x-ratelimit-remaining', String(rateLimit.remaining));
    headers.push('x-ratelimit-reset', String(Math.ceil(rateLimit.resetAt / 1000)));
  }
  if (quota) {
    headers.push('x-quota-limit', String(quota.limit));
    headers.push('x-quota-remaining', String(quota.remaining));
    headers.push('x-quota-reset', String(Math.ceil(quota.resetAt / 1000)));
  }
  if (typeof credits === 'number') headers.push('x-credits-remaining', String(credits));
  if (budget) {
    headers.push('x-budget-limit', String(budget.limit));
    headers.push('x-budget-remaining', String(budget.remaining));
    if (budget.resetAt !== null) headers.push('x-budget-reset', String(Math.ceil(budget.resetAt / 1000)));
  }
  if (retryAfterSeconds !== undefined) headers.push('retry-after', String(retryAfterSeconds));
  return headers;
}
