import type { MaybePromise } from '@/core/base/maybe-promise';
import type { KeyRecord, RateLimit } from '@/core/checking/verification/key-record';
import type { Charge } from './charge';
import type { ChargeRequest } from './charge-request';

export type Limited = Pick<
  KeyRecord,
  'bucketId' | 'rateLimits' | 'ownerRateLimits' | 'quota' | 'budget' | 'timeZone'
>;

/** Rate limits, monthly quotas, credits and budgets. */
export interface Limiter {
  /** With no cost of any kind, it only reports where the key stands. Null means that `prepare` must first read the key's counters. */
  charge(key: Limited, request: ChargeRequest): MaybePromise<Charge | null>;
  /** Reads the counters that `charge` lacks. */
  prepare(key: Limited, now: number): Promise<void>;
  /** Frees some of what is no longer needed. Called once a second, it looks at everything in a minute. */
  sweep(): void;
}

/** Calls `charge`, after `prepare` if it has to. */
export async function chargeWhenReady(
  limiter: Limiter,
  key: Limited,
  request: ChargeRequest,
): Promise<Charge> {
  for (;;) {
    const charge = await limiter.charge(key, request);
    if (charge) return charge;
    await limiter.prepare(key, request.now);
  }
}

export function rateLimitsInForce({ rateLimits }: Limited, withPlan: boolean): readonly RateLimit[] {
  return withPlan || rateLimits.length === 0 ? rateLimits : rateLimits.filter(({ fromPlan }) => !fromPlan);
}

/** All of a key's counters are kept under this id. An instance-wide key has no owner, but keeps its bucket when it is rotated. */
export function accountIdOf({ quota, bucketId }: Pick<Limited, 'quota' | 'bucketId'>): string {
  return quota?.ownerId ?? bucketId;
}
