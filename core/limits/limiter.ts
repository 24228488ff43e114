import type { Clock } from '../clock';
import type { Reader } from '../database/types';
import type { UsageRecorder } from '../usage/usage-recorder';
import type { KeyRecord } from '../verification/key-record';
import { monthAt } from './month';
import { QuotaCounters } from './quota-counters';
import { RateBuckets, type RateLimit, type Standing } from './rate-buckets';

export type LimitCode = 'QUOTA_EXCEEDED' | 'RATE_LIMITED';

interface Charge {
  refusal: LimitCode | null;
  /** What a watch-only limit would have said of a request that passed. */
  wouldRefuse: LimitCode | null;
  retryAfterSeconds: number | undefined;
  rateLimit: Standing | null;
  quota: Standing | null;
}

interface ChargeRequest {
  now: number;
  cost: number;
  withPlan: boolean;
  /** Gives the answer and spends nothing. */
  dryRun: boolean;
}

type Limited = Pick<KeyRecord, 'bucketId' | 'rateLimits' | 'quota'>;

/** Rate limits and monthly quotas, counted in this process's memory. */
export class Limiter {
  private readonly buckets = new RateBuckets();
  private readonly quotas: QuotaCounters;

  constructor(
    db: Reader,
    usage: UsageRecorder,
    private readonly clock: Clock,
  ) {
    this.quotas = new QuotaCounters(db, usage);
  }

  async prepare({ quota }: Limited, now: number): Promise<void> {
    if (quota) await this.quotas.load(quota.ownerId, monthAt(now, quota.timeZone).label, now);
  }

  /**
   * Spends `cost` from every limit or from none. A cost of 0 only reports where the key stands. Null means that
   * `prepare` must first read the key's quota.
   */
  charge(key: Limited, { now, cost, withPlan, dryRun }: ChargeRequest): Charge | null {
    const quota = withPlan ? key.quota : null;
    const month = quota && monthAt(now, quota.timeZone);
    const counter = month && this.quotas.find(quota.ownerId, month.label);
    if (counter === undefined) return null;
    const tick = key.rateLimits.length > 0 ? this.clock.monotonic() : 0;
    const limits = withPlan ? key.rateLimits : key.rateLimits.filter(isOwn);
    const bucket = limits.length > 0 ? this.buckets.get(key.bucketId) : null;

    const charge: Charge = {
      refusal: null,
      wouldRefuse: null,
      retryAfterSeconds: undefined,
      rateLimit: null,
      quota: null,
    };
    for (const limit of limits) {
      const waitMs = bucket?.timeToAdmit(limit, cost, tick) ?? 0;
      if (waitMs > 0) exceed(charge, 'RATE_LIMITED', limit.watchOnly, waitMs);
    }
    if (counter && cost > 0 && counter.used + cost > (quota.limit ?? Infinity))
      exceed(charge, 'QUOTA_EXCEEDED', quota.watchOnly, month.end - now);

    if (charge.refusal) charge.wouldRefuse = null;
    else if (cost > 0 && !dryRun) {
      bucket?.spend(cost, tick, withPlan, charge.wouldRefuse && limits);
      if (counter) this.quotas.spend(counter, cost, now);
    }

    if (bucket) charge.rateLimit = bucket.tightest(limits, tick, now);
    if (counter && quota.limit !== null && !quota.watchOnly)
      charge.quota = {
        limit: quota.limit,
        remaining: Math.max(0, quota.limit - counter.used),
        resetAt: month.end,
      };
    return charge;
  }

  sweep(): void {
    this.buckets.sweep(this.clock.monotonic());
    this.quotas.sweep(this.clock.now());
  }
}

function isOwn({ fromPlan }: RateLimit): boolean {
  return !fromPlan;
}

/** Notes a limit that the request would pass. A later one names the verdict, and the longest wait holds. */
function exceed(charge: Charge, code: LimitCode, watchOnly: boolean, waitMs: number): void {
  if (watchOnly) charge.wouldRefuse = code;
  else {
    charge.refusal = code;
    charge.retryAfterSeconds = Math.max(charge.retryAfterSeconds ?? 1, Math.ceil(waitMs / 1000));
  }
}
