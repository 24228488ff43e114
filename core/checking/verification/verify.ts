import { MAX_KEY_BYTES } from '@/core/base/keys/key-format';
import { andThen, type MaybePromise } from '@/core/base/maybe-promise';
import type { Charge } from '@/core/checking/limits/charge';
import { sampleOfCheck } from '@/core/checking/metering/apis/check-sample';
import { holdOf } from '@/core/checking/reservations/reservations';
import type { StoredReservation } from '@/core/checking/reservations/stored-reservations';
import { costOf, type RouteMatch } from '@/core/checking/routes/route-match';
import type { CheckingRuntime } from '@/core/runtime';
import type { ApiTable } from './api-table';
import { findKey, type KeyFinder } from './find-key';
import { firstRefusal, type Refused } from './first-refusal';
import { fromDatabase } from './from-database';
import type { KeyRecord } from './key-record';
import { OpenCharge } from './open-charge';
import type { Verdict } from './verdict';
import type { VerifyRequest } from './verify-request';

/** `openCharge` is set for a request that the gateway may forward. */
export type VerdictWithCharge = Verdict & { openCharge?: OpenCharge | undefined };

type Verifier = KeyFinder &
  Pick<CheckingRuntime, 'apiCache' | 'limiter' | 'reservations' | 'usage' | 'clock' | 'log'>;

/**
 * The single verifier that every entry point uses. A refusal is returned as a verdict. It throws only when it
 * cannot determine the verdict, which callers report as 503.
 */
export function verify(runtime: Verifier, request: VerifyRequest): MaybePromise<VerdictWithCharge> {
  const { api } = request;
  if (!api) return verifyKey(runtime, request, null);
  return andThen(fromDatabase(runtime, runtime.apiCache.table()), (apis) => {
    const route = request.route === undefined ? routeOf(apis, api, request) : request.route;
    // A key that is sent to a public route is neither charged nor counted.
    if (route?.isPublic) return verifyKey(runtime, { ...request, route, purpose: 'recheck' }, apis);
    const checking = verifyKey(
      runtime,
      route && route !== request.route ? { ...request, route } : request,
      apis,
    );
    // The gateway counts its own requests for their API, once it knows how they ended.
    if (request.purpose !== 'traffic' || request.atGateway || !apis.knows(api)) return checking;
    return andThen(checking, (verdict) => {
      runtime.usage.apis.record(sampleOfCheck(api, request, verdict), runtime.clock.now());
      return verdict;
    });
  });
}

function routeOf(apis: ApiTable, api: string, request: VerifyRequest): RouteMatch | null {
  const { method, path, scopes, atGateway, formerApis } = request;
  if (!method) return null;
  if (typeof path !== 'string') return apis.rulesOf(api).matchUnknownPath();
  const match = atGateway
    ? apis.matchAtGateway(api, method, path, formerApis)
    : apis.rulesOf(api).match(method, path);
  // A route cannot waive the scopes that the caller itself asks for.
  return match?.isPublic && scopes?.length ? { ...match, isPublic: false } : match;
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
