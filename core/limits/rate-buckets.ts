import { SlidingWindow } from './sliding-window';

const MOST_WINDOWS = 6;

export interface RateLimit {
  max: number;
  windowMs: number;
  /** Records what it would have refused, and refuses nothing. */
  watchOnly: boolean;
  fromPlan: boolean;
}

export class RateWindow extends SlidingWindow {
  askedAt = 0;

  constructor(
    windowMs: number,
    readonly fromPlan: boolean,
  ) {
    super(windowMs);
  }
}

/**
 * A window for each limit that a key has, or lately had, or that a key which shares its bucket has. All of them
 * count every request, so switching between limits loses nothing.
 */
export type Bucket = RateWindow[];

/** The window that counts for `limit`. A new one starts from what the key had already spent. */
export function windowFor(bucket: Bucket, { windowMs, fromPlan }: RateLimit, now: number): RateWindow {
  let window = bucket.find((known) => known.windowMs === windowMs && known.fromPlan === fromPlan);
  if (!window) {
    window = new RateWindow(windowMs, fromPlan);
    bucket.toSorted((a, b) => b.used - a.used)[0]?.copyInto(window);
    if (bucket.length === MOST_WINDOWS) bucket.sort((a, b) => b.askedAt - a.askedAt).pop();
    bucket.push(window);
  }
  window.askedAt = now;
  window.advance(now);
  return window;
}

/** Buckets are kept apart from the key cache, so that eviction never resets one. */
export class RateBuckets {
  private readonly buckets = new Map<string, Bucket>();

  get(bucketId: string): Bucket {
    let bucket = this.buckets.get(bucketId);
    if (!bucket) this.buckets.set(bucketId, (bucket = []));
    return bucket;
  }

  /** Frees the buckets that hold nothing. */
  sweep(now: number): void {
    for (const [bucketId, bucket] of this.buckets) {
      for (const window of bucket) window.advance(now);
      if (bucket.every(({ used }) => used === 0)) this.buckets.delete(bucketId);
    }
  }
}
