import { HOUR } from '@/core/base/clock';
import { ApiCounts, type ApiSample } from './api-counts';
import { OwnerTallies } from './owner-tallies';

/** Used in place of a tenant's id for public requests, unknown keys and instance-wide keys. */
export const NO_TENANT = '00000000-0000-0000-0000-000000000000';

/** Tallies are serialized this many at a time, which takes about a millisecond. */
const CHUNK = { routes: 500, owners: 2000 };

/** Where serialized tallies wait to be written. Rows are JSON objects that are separated by commas. */
export interface ApiRowSink {
  isBackedUp(): boolean;
  addCounts(rows: string): void;
  addOwners(rows: string): void;
}

interface OfApi {
  sinceStart: ApiCounts;
  /** By tenant, and then by route. */
  unwritten: Map<string | null, Map<string | null, ApiCounts>>;
}

/**
 * Counts each API's requests in memory, until the journal takes them for its next batch. Only names that an admin has
 * created are used as keys, so no client can make the maps grow.
 */
export class ApiTallies {
  private readonly apis = new Map<string, OfApi>();
  private readonly owners = new OwnerTallies();
  /** How many `ApiCounts` are unwritten. They all belong to the hour that begins at `hour`. */
  private size = 0;
  private hour = 0;

  constructor(private readonly sink: ApiRowSink) {}

  /** Each API's traffic since this process started. */
  get sinceStart(): [api: string, counts: ApiCounts][] {
    return Array.from(this.apis, ([api, { sinceStart }]) => [api, sinceStart]);
  }

  record(sample: ApiSample, now: number): void {
    if (now < this.hour || now >= this.hour + HOUR) {
      this.seal();
      this.hour = Math.floor(now / HOUR) * HOUR;
    }
    const ofApi = this.apis.get(sample.api) ?? this.addApi(sample.api);
    ofApi.sinceStart.add(sample);
    this.countsFor(ofApi, sample).add(sample);
    this.owners.add(sample);
    // While writes fail, requests are added to the counts that there are, so that memory stops growing.
    if (this.size >= CHUNK.routes && !this.sink.isBackedUp()) this.sealCounts();
    if (this.owners.size < CHUNK.owners) return;
    // So many owners in one batch would cost PostgreSQL more than a ranking is worth.
    this.owners.sample();
    this.sealOwners();
  }

  /** Hands over all that has been counted. */
  seal(): void {
    this.sealCounts();
    this.sealOwners();
  }

  private addApi(api: string): OfApi {
    const ofApi: OfApi = { sinceStart: new ApiCounts(), unwritten: new Map() };
    this.apis.set(api, ofApi);
    return ofApi;
  }

  private countsFor({ unwritten }: OfApi, { tenantId, route }: ApiSample): ApiCounts {
    let routes = unwritten.get(tenantId);
    if (!routes) unwritten.set(tenantId, (routes = new Map<string | null, ApiCounts>()));
    let counts = routes.get(route);
    if (!counts) {
      routes.set(route, (counts = new ApiCounts()));
      this.size++;
    }
    return counts;
  }

  private sealCounts(): void {
    if (this.size === 0) return;
    const rows: string[] = [];
    for (const [api, { unwritten }] of this.apis) {
      for (const [tenantId, routes] of unwritten)
        for (const [route, counts] of routes) rows.push(toRow(api, this.hour, tenantId, route, counts));
      unwritten.clear();
    }
    this.size = 0;
    this.sink.addCounts(rows.join());
  }

  /** These only rank owners, and nobody is billed from them. So they are dropped when memory is short. */
  private sealOwners(): void {
    if (this.owners.size > 0 && !this.sink.isBackedUp()) this.sink.addOwners(this.owners.toRows(this.hour));
    this.owners.clear();
  }
}

/** A row of `pending_api_counts`. PostgreSQL reads its own format for arrays faster than it reads JSON's. */
function toRow(
  api: string,
  hour: number,
  tenantId: string | null,
  route: string | null,
  counts: ApiCounts,
): string {
  return JSON.stringify({
    api,
    hour,
    tenant_id: tenantId ?? NO_TENANT,
    route: route ?? '',
    requests: counts.requests,
    refused: counts.refused,
    units: counts.units,
    statuses: `{${counts.statuses.join()}}`,
    latencies: `{${counts.latencies.join()}}`,
    total_ms: counts.totalMs,
    max_ms: counts.maxMs,
  });
}
