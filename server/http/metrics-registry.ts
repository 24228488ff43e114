import type { Registry } from 'prom-client';
import type { MaybePromise } from '@/core/base/maybe-promise';
import { type HistogramDefinition, latencyMetric } from './latency-metric';

type Sample = [labels: Record<string, string>, value: number];

/** Adds metrics that are read at each scrape. Their names get the prefix "keyward_". */
export interface MetricAdder {
  /** A name that ends in "_total" makes a counter, and any other a gauge. */
  add: (
    name: string,
    help: string,
    read: () => MaybePromise<number | Sample[]>,
    labelNames?: string[],
  ) => void;
  addHistogram: (definition: HistogramDefinition) => void;
}

/** The registry starts with the metrics of the process. */
export async function createRegistry(): Promise<MetricAdder & { register: Registry }> {
  const { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } = await import('prom-client');
  const register = new Registry();
  collectDefaultMetrics({ register });
  return {
    register,
    add(name, help, read, labelNames = []) {
      const definition = { name: `keyward_${name}`, help, labelNames, registers: [register], collect };
      const metric = name.endsWith('_total') ? new Counter(definition) : new Gauge(definition);
      async function collect(): Promise<void> {
        const value = await read();
        metric.reset();
        for (const [labels, amount] of typeof value === 'number' ? [[{}, value] as Sample] : value)
          metric.inc(labels, amount);
      }
    },
    addHistogram: (definition) =>
      register.registerMetric(
        latencyMetric(Histogram, { ...definition, name: `keyward_${definition.name}` }),
      ),
  };
}
