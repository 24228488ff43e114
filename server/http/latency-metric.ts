import type { Histogram } from 'prom-client';

type Values = Awaited<ReturnType<Histogram['get']>>['values'];

export interface HistogramDefinition {
  name: string;
  help: string;
  /** The buckets' upper bounds in seconds. */
  bounds: number[];
  /** `counts` has the count for each bucket (not cumulative), followed by the count above the highest bound. */
  read: () => { labels: Record<string, string>; counts: ArrayLike<number>; sum: number }[];
}

/**
 * prom-client's histogram hashes its labels on every observation, which is slow. So latency is counted separately, and
 * only reported through prom-client.
 */
export function latencyMetric(histogram: typeof Histogram, definition: HistogramDefinition): Histogram {
  const { name, help } = definition;
  const metric = new histogram({ name, help, registers: [] });
  const get = (): Promise<object> =>
    Promise.resolve({ name, help, type: 'histogram', values: values(definition) });
  return Object.assign(metric, { get, getForPromString: get });
}

function values({ name, bounds, read }: HistogramDefinition): Values {
  return read().flatMap(({ labels, counts, sum }) => {
    let count = 0;
    const buckets = Array.from(counts, (inBucket, at) => ({
      metricName: `${name}_bucket`,
      labels: { ...labels, le: bounds[at] ?? '+Inf' },
      value: (count += inBucket),
    }));
    return [
      ...buckets,
      { metricName: `${name}_sum`, labels, value: sum },
      { metricName: `${name}_count`, labels, value: count },
    ];
  });
}
