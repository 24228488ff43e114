import { permits } from '@/core/checking/meilisearch/permissions';
import type { ApiTable } from './api-table';
import type { KeyRecord } from './key-record';
import { missingScopes } from './needed-scopes';
import type { RequestFacts, VerdictCode } from './verdict';
import type { VerifyRequest } from './verify-request';

export type Refused = Exclude<VerdictCode, 'NOT_FOUND'>;

/** Checks all but a key's limits, in the order of the verdicts. */
export function firstRefusal(
  key: KeyRecord,
  request: VerifyRequest,
  apis: ApiTable | null,
  now: number,
): Refused | null {
  if (key.revoked || now >= (key.graceEndsAt ?? Infinity)) return 'REVOKED';
  if (now >= (key.expiresAt ?? Infinity)) return 'EXPIRED';
  if (key.suspended || key.paused) return 'SUSPENDED';
  const restricted = restrictionVerdict(key, request, apis);
  if (request.purpose === 'status') return restricted === 'API_NOT_ALLOWED' ? null : restricted;
  if (restricted) return restricted;
  const wasKeptOut = (api: string): boolean =>
    restrictionVerdict(key, { ...request, api }, apis) !== null ||
    apis?.isMeilisearch(api) !== (key.permissions !== null);
  if (request.route?.isRefused || request.formerApis?.some(wasKeptOut)) return 'API_NOT_ALLOWED';
  // Meilisearch actions and scopes are never interchangeable.
  if (key.permissions && request.needs)
    return permits(key.permissions, request.needs) ? null : 'INSUFFICIENT_SCOPE';
  if (key.permissions ?? request.needs ?? apis?.isMeilisearch(request.api ?? '')) return 'API_NOT_ALLOWED';
  const missing = missingScopes(key.scopes, request, request.purpose === 'management');
  return missing.length > 0 ? 'INSUFFICIENT_SCOPE' : null;
}

function restrictionVerdict(key: KeyRecord, request: RequestFacts, apis: ApiTable | null): Refused | null {
  for (const { allows, verdict } of key.restrictions) if (!allows(request)) return verdict;
  return apis && !apis.serves(request.api ?? '', key.tenantId) ? 'API_NOT_ALLOWED' : null;
}
