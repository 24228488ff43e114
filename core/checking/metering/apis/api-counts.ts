/** One request to an API. */
export interface ApiSample {
  /** The slug of an API that exists. It must never be a name that only a client gave. */
  api: string;
  /** The name of the API's route that matched, such as "POST /search". It must never be the request's own path. */
  route: string | null;
  tenantId: string | null;
  /** The user, the group or, for a service key, the tenant that owns the key. */
  ownerId: string | null;
  /** The status that the client got. It is null if Keyward only allowed the request, and did not see the response. */
  status: number | null;
  /** Whether Keyward answered with an error instead of passing the request on. A 502 or a 504 is no refusal. */
  refused: boolean;
  /** The time until the response began. It is null for a refusal, and if Keyward did not see the response begin. */
  latencyMs: number | null;
  units: number;
}

export const STATUS_CLASSES = ['unknown', '1xx', '2xx', '3xx', '4xx', '5xx'] as const;

/** The buckets' upper bounds. Stored counts refer to them by position, so changing them takes a migration. */
export const LATENCY_BOUNDS_MS = [
  1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 300, 500, 1000, 2000, 3000, 5000, 10_000, 20_000, 30_000, 60_000,
];

/** The sums of some requests to an API. */
export class ApiCounts {
  requests = 0;
  refused = 0;
  units = 0;
  /** In the order of `STATUS_CLASSES`. */
  readonly statuses = new Array<number>(STATUS_CLASSES.length).fill(0);
  /** The count for each bucket (not cumulative), followed by the count above the highest bound. */
  readonly latencies = new Array<number>(LATENCY_BOUNDS_MS.length + 1).fill(0);
  totalMs = 0;
  maxMs = 0;

  add({ status, refused, latencyMs, units }: ApiSample): void {
    this.requests++;
    if (refused) this.refused++;
    this.units += units;
    // HTTP tells clients to treat a status above 599 as a server error.
    increment(this.statuses, status === null ? 0 : Math.min(5, Math.floor(status / 100)));
    if (latencyMs === null) return;
    let bucket = 0;
    while (latencyMs > (LATENCY_BOUNDS_MS[bucket] ?? Infinity)) bucket++;
    increment(this.latencies, bucket);
    this.totalMs += latencyMs;
    if (latencyMs > this.maxMs) this.maxMs = latencyMs;
  }
}

function increment(counts: number[], at: number): void {
  counts[at] = (counts[at] ?? 0) + 1;
}
