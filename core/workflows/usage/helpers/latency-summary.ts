import { z } from 'zod';
import { LATENCY_BOUNDS_MS } from '@/core/checking/metering/apis/api-counts';

const estimate = z.number().describe('Estimated from the buckets.');

export const latencySummary = z.object({
  count: z.int().describe('How many requests were timed.'),
  mean: z.number(),
  p50: estimate,
  p95: estimate,
  p99: estimate,
  max: z.number(),
  buckets: z
    .array(z.object({ up_to: z.int().nullable(), count: z.int() }))
    .describe('Each counts the requests above the previous bound, up to its own. The last has no bound.'),
});

export interface Histogram {
  /** The count for each of `LATENCY_BOUNDS_MS` (not cumulative), followed by the count above the highest. */
  latencies: number[];
  total_ms: number;
  max_ms: number;
}

/** Null if no request was timed. */
export function summarizeLatency(histogram: Histogram): z.output<typeof latencySummary> | null {
  const count = histogram.latencies.reduce((total, inBucket) => total + inBucket, 0);
  if (count === 0) return null;
  return {
    count,
    mean: rounded(histogram.total_ms / count),
    p50: rounded(latencyAt(histogram, 0.5 * count)),
    p95: rounded(latencyAt(histogram, 0.95 * count)),
    p99: rounded(latencyAt(histogram, 0.99 * count)),
    max: rounded(histogram.max_ms),
    buckets: histogram.latencies.map((inBucket, at) => ({
      up_to: LATENCY_BOUNDS_MS[at] ?? null,
      count: inBucket,
    })),
  };
}

/**
 * Assumes that a bucket's requests are spread evenly, as Prometheus does. The slowest request ends the last bucket that
 * has any, so that no estimate exceeds it.
 */
function latencyAt({ latencies, max_ms }: Histogram, rank: number): number {
  let below = 0;
  for (const [at, inBucket] of latencies.entries()) {
    if (below + inBucket >= rank) {
      const lower = LATENCY_BOUNDS_MS[at - 1] ?? 0;
      const upper = Math.min(LATENCY_BOUNDS_MS[at] ?? Infinity, max_ms);
      return lower + ((upper - lower) * (rank - below)) / inBucket;
    }
    below += inBucket;
  }
  return max_ms;
}

function rounded(ms: number): number {
  return Math.round(ms * 100) / 100;
}
