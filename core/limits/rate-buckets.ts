import { SlidingWindow } from './sliding-window';

export interface RateLimit {
  max: number;
  windowMs: number;
  /** Records what it would have refused, and refuses nothing. */
  watchOnly: boolean;
  fromPlan: boolean;
}

type Bucket = Partial<Record<'own' | 'plan', SlidingWindow>>;

/** Each key's rate windows. They are kept apart from the key cache, so that eviction never resets one. */
export class RateBuckets {
  private readonly buckets = new Map<string, Bucket>();

  /** The window that counts for `limit`. After an edit it starts from what the key had already spent. */
  windowFor(bucketId: string, limit: RateLimit, now: number): SlidingWindow {
    let bucket = this.buckets.get(bucketId);
    if (!bucket) this.buckets.set(bucketId, (bucket = {}));
    const side = limit.fromPlan ? 'plan' : 'own';
    let window = bucket[side];
    if (window?.windowMs !== limit.windowMs) {
      const earlier = window ?? bucket.own ?? bucket.plan;
      window = bucket[side] = earlier?.resized(limit.windowMs) ?? new SlidingWindow(limit.windowMs);
    }
    window.advance(now);
    return window;
  }

  /** Frees the buckets that hold nothing. */
  sweep(now: number): void {
    for (const [bucketId, { own, plan }] of this.buckets) {
      own?.advance(now);
      plan?.advance(now);
      if (!own?.used && !plan?.used) this.buckets.delete(bucketId);
    }
  }
}
