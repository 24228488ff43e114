import { LATENCY_BOUNDS_MS, STATUS_CLASSES } from '@/core/checking/metering/apis/api-counts';
import type { ApiTallies } from '@/core/checking/metering/apis/api-tallies';
import type { MetricAdder } from './metrics-registry';

/** Routes are no label, because an API may have a thousand and each would need a histogram. */
export function addApiMetrics({ add, addHistogram }: MetricAdder, apis: ApiTallies): void {
  add(
    'api_requests_total',
    'Requests to each API, by the class of the status that the client got.',
    () =>
      apis.sinceStart.flatMap(([api, { statuses }]) =>
        STATUS_CLASSES.map((status_class, at): [Record<string, string>, number] => [
          { api, status_class },
          statuses[at] ?? 0,
        ]),
      ),
    ['api', 'status_class'],
  );
  add(
    'api_refused_total',
    'Requests to each API that Keyward refused.',
    () => apis.sinceStart.map(([api, { refused }]) => [{ api }, refused]),
    ['api'],
  );
  add(
    'api_units_total',
    'The units that requests to each API cost.',
    () => apis.sinceStart.map(([api, { units }]) => [{ api }, units]),
    ['api'],
  );
  addHistogram({
    name: 'api_latency_seconds',
    help: 'Time until the response began, for requests that the upstream answered.',
    bounds: LATENCY_BOUNDS_MS.map((ms) => ms / 1000),
    read: () =>
      apis.sinceStart.map(([api, { latencies, totalMs }]) => ({
        labels: { api },
        counts: latencies,
        sum: totalMs / 1000,
      })),
  });
}
