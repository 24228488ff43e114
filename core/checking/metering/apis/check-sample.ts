import { costOf } from '@/core/checking/routes/route-match';
import { type Verdict, VERDICT_STATUS } from '@/core/checking/verification/verdict';
import type { ApiSample } from './api-counts';

interface Check {
  cost?: number | null | undefined;
  tenantId?: string | null;
}

/**
 * Describes a request whose key the auth hook or the verify route has checked. Neither sees the response, so only a
 * refusal has a status. A reservation has no units, because it is settled without naming its API.
 */
export function sampleOfCheck(
  api: string,
  check: Check,
  { code, key, route, reservationId }: Verdict,
): ApiSample {
  const refused = code !== 'VALID';
  return {
    api,
    route: route?.name ?? null,
    tenantId: key ? key.tenantId : (check.tenantId ?? null),
    ownerId: ownerOf(key),
    status: refused ? VERDICT_STATUS[code] : null,
    refused,
    latencyMs: null,
    units: refused || reservationId ? 0 : (check.cost ?? costOf(route)),
  };
}

export function ownerOf(key: Verdict['key']): string | null {
  return key ? (key.userId ?? key.groupId ?? key.tenantId) : null;
}
