import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ApiCounts, LATENCY_BOUNDS_MS } from '@/core/checking/metering/apis/api-counts';
import { summarizeLatency } from './latency-summary';

function summaryOf(latencies) {
  const counts = new ApiCounts();
  for (const latencyMs of latencies) counts.add({ status: 200, units: 1, latencyMs });
  return summarizeLatency({ latencies: counts.latencies, total_ms: counts.totalMs, max_ms: counts.maxMs });
}

test('each percentile is in the same bucket as the true one, and none is above the slowest request', () =>
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.nat(40), fc.nat(200_000), fc.constantFrom(...LATENCY_BOUNDS_MS)), {
        minLength: 1,
        size: 'medium',
      }),
      (latencies) => {
        const sorted = latencies.toSorted((a, b) => a - b);
        const summary = summaryOf(latencies);
        expect(summary).toMatchObject({ count: sorted.length, max: sorted.at(-1) });
        for (const percent of [50, 95, 99]) {
          const exact = sorted[Math.ceil((percent / 100) * sorted.length) - 1];
          const upper = LATENCY_BOUNDS_MS.find((bound) => bound >= exact) ?? Infinity;
          const lower = LATENCY_BOUNDS_MS.findLast((bound) => bound < exact) ?? 0;
          expect(summary[`p${percent}`]).toBeGreaterThanOrEqual(lower);
          expect(summary[`p${percent}`]).toBeLessThanOrEqual(Math.min(upper, summary.max));
        }
      },
    ),
    { seed: 1, numRuns: 200 },
  ));

test('evenly spread latencies give exact figures, and requests that were not timed give none', () => {
  const latencies = Array.from({ length: 1000 }, (_, at) => at + 1);
  expect(summaryOf([...latencies, null])).toMatchObject({
    count: 1000,
    mean: 500.5,
    p50: 500,
    p95: 950,
    p99: 990,
  });
  expect(summaryOf([null])).toBeNull();
});
