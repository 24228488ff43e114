import type { Charge, Excess } from '@/core/checking/limits/charge';
import type { Reservation } from '@/core/checking/reservations/reservation';
import type { CheckedKey } from '@/core/checking/verification/key-record';
import type { RequestFacts } from '@/core/checking/verification/verdict';
import { withoutSecret } from './client-text';
import type { CountedVerdict } from './counted-verdicts';

/**
 * The request object that the verifier uses. It contains the key's plaintext, so it must never be retained.
 */
export interface RecordedRequest extends RequestFacts {
  key?: string;
  purpose?: string;
  /**
   * The tenant of the server that asked for the verification. A request with an unknown key is attributed to
   * it.
   */
  tenantId?: string | null;
}

/** A request in the log, as it was sent except that its key has been removed. */
export interface RequestEntry extends RequestFacts {
  /** Set for a reservation, whose row in the log has the same id. */
  id: string | undefined;
  at: number;
  key: CheckedKey | null;
  tenantId: string | null;
  verdict: CountedVerdict;
  management: boolean;
  /** What it cost or reserved. */
  units: number;
  excess: Excess | null;
  /**
   * The HTTP status that the gateway answered with: the upstream's, or its own 502 or 504. It is 499 if the
   * client left before the response began. Only the gateway knows this and the duration.
   */
  status?: number;
  /** From the request's arrival to the end of its response. */
  durationMs?: number;
}

export function toEntry(
  key: CheckedKey | null,
  verdict: CountedVerdict,
  request: RecordedRequest,
  at: number,
  charge: Charge | null,
  reservation: Reservation | undefined,
): RequestEntry {
  const secret = request.key;
  return {
    id: reservation?.id,
    at,
    key,
    tenantId: key ? key.tenantId : (request.tenantId ?? null),
    verdict,
    management: request.purpose === 'management' || request.purpose === 'status',
    units: reservation?.units ?? charge?.units ?? 0,
    excess: charge?.excess ?? null,
    scopes: request.scopes,
    needs: request.needs,
    route: request.route,
    method: withoutSecret(request.method, secret),
    path: withoutSecret(request.path, secret),
    api: withoutSecret(request.api, secret),
    ip: request.ip,
    referer: verdict === 'REFERER_NOT_ALLOWED' ? withoutSecret(request.referer, secret) : undefined,
    userAgent: withoutSecret(request.userAgent, secret),
  };
}
