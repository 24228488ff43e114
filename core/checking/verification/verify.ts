import { MAX_KEY_BYTES } from '@/core/base/keys/key-format';
import { andThen, type MaybePromise } from '@/core/base/maybe-promise';
import { publicError, unavailable } from '@/core/base/public-error';
import type { Charge } from '@/core/checking/limits/charge';
import { permits } from '@/core/checking/meilisearch/permissions';
import { sampleOfCheck } from '@/core/checking/metering/apis/check-sample';
import { holdOf } from '@/core/checking/reservations/reservations';
import type { StoredReservation } from '@/core/checking/reservations/stored-reservations';
import { costOf } from '@/core/checking/routes/route-match';
import type { CheckingRuntime } from '@/core/runtime';
import type { ApiTable } from './api-table';
import { findKey, type KeyFinder } from './find-key';
import type { KeyRecord } from './key-record';
import { missingScopes } from './needed-scopes';
import { OpenCharge } from './open-charge';
import type { RequestFacts, Verdict, VerdictCode } from './verdict';

const DATABASE_DEADLINE_MS = 3000;

export interface VerifyRequest extends RequestFacts {
  key: string;
  /**
   * `management` is a call to Keyward's own routes, which the owner's plan neither counts nor blocks. A
   * `trial` gets the verdict that `traffic` would, but is neither charged nor counted. A `recheck` verifies a
   * request that is still in progress. It has already been charged, so no limit may end it. `status` is a key's
   * holder asking where it stands, whichever APIs it is for. Only its refusals are counted.
   */
  purpose: 'traffic' | 'management' | 'trial' | 'recheck' | 'status';
  /** It also counts against rate limits. Without it, a request costs what its route says, and counts as one. */
  cost?: number | null | undefined;
  /** Holds this many units in place of a cost. */
  reserve?: number | null | undefined;
  /**
   * The gateway has removed the mount path from `path`. It also sees how a request ends, so an allowed one is recorded
   * through its verdict's `openCharge`.
   */
  atGateway?: boolean;
  /** Deleted APIs whose paths `api` has taken over. The key must also have been allowed to call them. */
  formerApis?: readonly string[] | undefined;
  /** Keys of any other tenant are not found. */
  tenantId?: string | null;
}

/** `openCharge` is set for a request that the gateway may forward. */
export type VerdictWithCharge = Verdict & { openCharge?: OpenCharge | undefined };

type Verifier = KeyFinder &
  Pick<CheckingRuntime, 'apiCache' | 'limiter' | 'reservations' | 'usage' | 'clock' | 'log'>;

type Refused = Exclude<VerdictCode, 'NOT_FOUND'>;

/**
 * The single verifier that every entry point uses. A refusal is returned as a verdict. It throws only when it
 * cannot determine the verdict, which callers report as 503.
 */
export function verify(runtime: Verifier, request: VerifyRequest): MaybePromise<VerdictWithCharge> {
  const { api, method, path } = request;
  if (!api) return verifyKey(runtime, request, null);
  return andThen(fromDatabase(runtime, runtime.apiCache.table()), (apis) => {
    const isUnmatched = request.route === undefined && method;
    let { route } = request;
    if (isUnmatched && typeof path !== 'string') route = apis.rulesOf(api).matchUnknownPath();
    else if (isUnmatched && typeof path === 'string')
      route = request.atGateway
        ? apis.matchAtGateway(api, method, path, request.formerApis)
        : apis.rulesOf(api).match(method, path);
    // A key that is sent to a public route is neither charged nor counted.
    if (route?.isPublic) return verifyKey(runtime, { ...request, route, purpose: 'recheck' }, apis);
    const checking = verifyKey(runtime, route && isUnmatched ? { ...request, route } : request, apis);
    // The gateway counts its own requests for their API, once it knows how they ended.
    if (request.purpose !== 'traffic' || request.atGateway || !apis.knows(api)) return checking;
    return andThen(checking, (verdict) => {
      runtime.usage.apis.record(sampleOfCheck(api, request, verdict), runtime.clock.now());
      return verdict;
    });
  });
}

function verifyKey(
  runtime: Verifier,
  request: VerifyRequest,
  apis: ApiTable | null,
): MaybePromise<VerdictWithCharge> {
  if (request.key === '' || request.key.length > MAX_KEY_BYTES) return notFound(runtime, request);
  return andThen(fromDatabase(runtime, findKey(runtime, request.key)), (key) =>
    !key || (request.tenantId && key.tenantId !== request.tenantId)
      ? notFound(runtime, request)
      : evaluate(runtime, request, key, apis),
  );
}

function notFound({ usage, clock }: Verifier, request: VerifyRequest): Verdict {
  if (request.purpose !== 'trial' && request.purpose !== 'recheck')
    usage.record(null, 'NOT_FOUND', null, request, clock.now());
  return { code: 'NOT_FOUND', route: request.route };
}

function evaluate(
  runtime: Verifier,
  request: VerifyRequest,
  key: KeyRecord,
  apis: ApiTable | null,
): MaybePromise<VerdictWithCharge> {
  const { limiter, reservations, clock } = runtime;
  const { purpose, reserve, route } = request;
  const now = clock.now();
  const refusal = firstRefusal(key, request, apis, now);
  if (purpose === 'recheck')
    return {
      code: refusal ?? 'VALID',
      key,
      rateLimit: null,
      quota: null,
      credits: null,
      budget: null,
      excess: null,
      route,
    };

  const reservation = reserve && !refusal ? reservations.draft(key, reserve, now) : undefined;
  const isFree = refusal !== null || purpose === 'status';
  const charging = limiter.charge(key, {
    action: reservation ? 'reserve' : 'spend',
    dryRun: purpose === 'trial',
    now,
    cost: isFree ? 0 : (reserve ?? request.cost ?? costOf(route)),
    rateCost: isFree ? 0 : (request.cost ?? 1),
    withPlan: purpose !== 'management',
    hold: reservation && holdOf(reservation),
    oldestSlot: reservations.oldestSlot,
  });
  if (charging && !(charging instanceof Promise))
    return conclude(runtime, request, key, refusal, charging, now, reservation);
  return andThen(fromDatabase(runtime, charging), (charge) =>
    charge
      ? conclude(runtime, request, key, refusal, charge, now, reservation)
      : andThen(fromDatabase(runtime, limiter.prepare(key, now)), () =>
          evaluate(runtime, request, key, apis),
        ),
  );
}

function conclude(
  runtime: Verifier,
  request: VerifyRequest,
  key: KeyRecord,
  refusal: Refused | null,
  charge: Charge,
  now: number,
  draft: StoredReservation | undefined,
): VerdictWithCharge {
  const { purpose } = request;
  const code = refusal ?? charge.refusal ?? 'VALID';
  const counts = purpose !== 'trial' && (purpose !== 'status' || code !== 'VALID');
  const reservation = counts && code === 'VALID' ? draft : undefined;
  const staysOpen = counts && code === 'VALID' && request.atGateway;
  if (counts && !staysOpen) runtime.usage.record(key, code, charge, request, now, reservation);
  return {
    code,
    key,
    rateLimit: charge.rateLimit,
    quota: charge.quota,
    credits: charge.credits,
    budget: charge.budget,
    excess: charge.refusal && charge.excess,
    retryAfterSeconds: charge.retryAfterSeconds,
    reservationId: reservation && runtime.reservations.open(reservation),
    openCharge: staysOpen ? new OpenCharge(runtime, key, charge, request, now, reservation) : undefined,
    route: request.route,
  };
}

function firstRefusal(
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

/** A database that hangs gets the same prompt 503 as one that is down. */
export function fromDatabase<Value>(
  { log }: Pick<CheckingRuntime, 'log'>,
  reading: MaybePromise<Value>,
): MaybePromise<Value> {
  if (!(reading instanceof Promise)) return reading;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(unavailable()), DATABASE_DEADLINE_MS);
    reading
      .then(resolve, (error: unknown) => reject(publicError(error, log)))
      .finally(() => clearTimeout(timer));
  });
}
