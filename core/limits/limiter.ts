import type { Clock } from '../clock';
import type { Reader } from '../database/types';
import type { UsageRecorder } from '../usage/usage-recorder';
import type { KeyRecord } from '../verification/key-record';
import { monthAt } from './month';
import { QuotaCounters } from './quota-counters';
import { RateBuckets, windowFor } from './rate-buckets';

export type LimitCode = 'QUOTA_EXCEEDED' | 'RATE_LIMITED';

/** Where a key stands against an enforced limit. `resetAt` is when `remaining` next rises. */
export interface Standing {
  limit: number;
  remaining: number;
  resetAt: number;
}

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

  /** Whether `charge` can count this key's quota, or `prepare` must first read it. */
  isReady({ quota }: Limited, now: number): boolean {
    return !quota || this.quotas.find(quota.ownerId, monthAt(now, quota.timeZone).label) !== undefined;
  }

  async prepare({ quota }: Limited, now: number): Promise<void> {
    if (quota) await this.quotas.load(quota.ownerId, monthAt(now, quota.timeZone).label, now);
  }

  /** Spends `cost` from every limit or from none. A cost of 0 only reports where the key stands. */
  charge(key: Limited, { now, cost, withPlan, dryRun }: ChargeRequest): Charge {
    const tick = this.clock.monotonic();
    const quota = withPlan ? key.quota : null;
    const month = quota && monthAt(now, quota.timeZone);
    const counter = month && this.quotas.find(quota.ownerId, month.label);
    if (quota && !counter) throw new Error('A quota was charged before it was prepared.');
    const limits = withPlan ? key.rateLimits : key.rateLimits.filter((limit) => !limit.fromPlan);
    const bucket = limits.length > 0 ? this.buckets.get(key.bucketId) : [];
    const rates = limits.map((limit) => {
      const window = windowFor(bucket, limit, tick);
      return { limit, window, excess: cost > 0 ? window.used + cost - limit.max : 0 };
    });

    let refusal: LimitCode | null = null;
    let wouldRefuse: LimitCode | null = null;
    let waitMs = 0;
    for (const { limit, window, excess } of rates) {
      if (excess <= 0) continue;
      if (limit.watchOnly) {
        wouldRefuse = 'RATE_LIMITED';
      } else {
        refusal = 'RATE_LIMITED';
        waitMs = Math.max(waitMs, window.timeToRelease(excess, tick));
      }
    }
    if (counter && cost > 0 && counter.used + cost > (quota.limit ?? Infinity)) {
      if (quota.watchOnly) {
        wouldRefuse = 'QUOTA_EXCEEDED';
      } else {
        refusal = 'QUOTA_EXCEEDED';
        waitMs = month.end - now;
      }
    }

    if (!refusal && cost > 0 && !dryRun) {
      for (const window of bucket) {
        // A watch-only window skips what it would have refused, just as it would if it were enforced.
        const wouldHaveRefused =
          wouldRefuse && rates.some((rate) => rate.window === window && rate.excess > 0);
        if (wouldHaveRefused || (window.fromPlan && !withPlan)) continue;
        window.advance(tick);
        window.spend(tick, cost);
      }
      if (counter) this.quotas.spend(counter, cost, now);
    }

    let rateLimit: Standing | null = null;
    for (const { limit, window } of rates) {
      const remaining = Math.max(0, limit.max - window.used);
      if (limit.watchOnly || (rateLimit && rateLimit.remaining <= remaining)) continue;
      const resetAt = now + Math.ceil(window.timeToRelease(Math.max(1, window.used - limit.max + 1), tick));
      rateLimit = { limit: limit.max, remaining, resetAt };
    }
    return {
      refusal,
      wouldRefuse: refusal ? null : wouldRefuse,
      retryAfterSeconds: refusal ? Math.max(1, Math.ceil(waitMs / 1000)) : undefined,
      rateLimit,
      quota:
        counter && quota.limit !== null && !quota.watchOnly
          ? { limit: quota.limit, remaining: Math.max(0, quota.limit - counter.used), resetAt: month.end }
          : null,
    };
  }

  sweep(): void {
    this.buckets.sweep(this.clock.monotonic());
    this.quotas.sweep(this.clock.now());
  }
}
