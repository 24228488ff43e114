import type { Api as StoredApi, DeletedApi, Sql } from '@/core/base/database/types';
import { decrypt } from '@/core/base/encryption';
import { ApiRules } from '@/core/checking/routes/api-rules';
import { type RouteMatch, strictest, UNMATCHED } from '@/core/checking/routes/route-match';
import { isWithin } from '@/sdk/path-readings';
import { type InnerMount, type Mount, mountsWithin, servesHost, toMount } from './mounts';

type Api = Omit<StoredApi, 'createdAt'>;

/** An API as the gateway needs it. */
export interface GatewayApi extends Mount {
  profile: Api['profile'];
  /** What goes in front of the part of a path that follows the mount path. */
  basePath: string;
  keepsMountPath: boolean;
  /** The upstream headers, by lower-case name. Null if they cannot be decrypted. */
  headers: Map<string, [name: string, value: string]> | null;
  timeoutMs: number;
  corsOrigins: string[];
  rules: ApiRules;
  meter: Api['meter'];
  reserve: number;
  refund: Api['refund'];
  /** The other APIs that are mounted below it, or were until they were deleted. */
  inner: InnerMount[];
}

/** Every API, ready to be looked up. */
export class ApiTable {
  private readonly tenants: Map<string, string[]>;
  private readonly served: GatewayApi[];
  private readonly meilisearch: Set<string>;
  private readonly rules: Map<string, ApiRules>;

  constructor(apis: Api[], deleted: DeletedApi[], secret: string) {
    const gone = deleted.filter(({ slug }) => !apis.some((api) => api.slug === slug));
    const all = [...apis, ...gone];
    this.tenants = new Map(
      all.filter((api) => api.tenantIds.length > 0).map((api) => [api.slug, api.tenantIds]),
    );
    this.meilisearch = new Set(all.filter((api) => api.profile === 'meilisearch').map((api) => api.slug));
    this.rules = new Map(all.map((api) => [api.slug, new ApiRules(api)]));
    const [mounts = [], formerMounts = []] = [apis, gone].map((some) =>
      some.flatMap((api) => toMount(api) ?? []),
    );
    this.served = apis
      .flatMap((api) => {
        const mount = toMount(api);
        return mount
          ? [
              toGatewayApi(
                api,
                mount,
                mountsWithin(mount, mounts, formerMounts),
                this.rulesOf(api.slug),
                secret,
              ),
            ]
          : [];
      })
      .sort(
        (a, b) =>
          Number(b.host !== null) - Number(a.host !== null) || b.mountPath.length - a.mountPath.length,
      );
  }

  /**
   * Whether an API accepts a tenant's keys. An API that lists no tenants accepts all of them, and so does a
   * slug that no API ever had. A deleted API keeps its list. Instance-wide keys are accepted everywhere.
   */
  serves(slug: string, tenantId: string | null): boolean {
    return tenantId === null || (this.tenants.get(slug)?.includes(tenantId) ?? true);
  }

  /** Whether an API has this slug, or had it until it was deleted. */
  knows(slug: string): boolean {
    return this.rules.has(slug);
  }

  /** A deleted API keeps its rules. */
  rulesOf(slug: string): ApiRules {
    return this.rules.get(slug) ?? ApiRules.NONE;
  }

  /**
   * Matches a request to an API that the gateway serves. `path` is the part after its mount path. A path that a deleted
   * API had stays as protected as it was, so it is never public.
   */
  matchAtGateway(
    slug: string,
    method: string,
    path: string,
    formerApis?: readonly string[],
  ): RouteMatch | null {
    const rules = this.rulesOf(slug);
    const match = rules.matchRelative(method, path);
    if (!formerApis?.length) return match;
    return formerApis
      .map((former) => this.rulesOf(former).matchWithin(rules, method, path))
      .reduce(strictest, match ?? UNMATCHED);
  }

  isMeilisearch(slug: string): boolean {
    return this.meilisearch.has(slug);
  }

  /**
   * Finds the API that the gateway serves a request from. An API with a host wins over one without, and then the longest mount path
   * wins.
   */
  servedAt(hostHeader: string | undefined, path: string): GatewayApi | undefined {
    return this.served.find((api) => isWithin(path, api.mountPath) && servesHost(api, hostHeader));
  }
}

export async function loadApiTable(sql: Sql, secret: string): Promise<ApiTable> {
  const [{ apis, deleted }] = (await sql(
    `SELECT (SELECT coalesce(json_agg(apis), '[]') FROM apis) AS apis,
            (SELECT coalesce(json_agg(deleted_apis), '[]') FROM deleted_apis) AS deleted`,
  )) as [Record<'apis' | 'deleted', object[]>];
  return new ApiTable(apis.map(asModel) as Api[], deleted.map(asModel) as DeletedApi[], secret);
}

/** Prisma stores a list that was never set as null. */
const LISTS = ['tenant_ids', 'header_names', 'cors_origins', 'key_sources'];

/** Turns a row into what Prisma would return for it. */
function asModel(row: object): object {
  const fieldOf = (column: string): string =>
    column.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(
    Object.entries(row).map(([column, value]) => [
      fieldOf(column),
      value ?? (LISTS.includes(column) ? [] : null),
    ]),
  );
}

function toGatewayApi(
  api: Api,
  mount: Mount,
  inner: InnerMount[],
  rules: ApiRules,
  secret: string,
): GatewayApi {
  const json = api.upstreamHeaders === null ? '{}' : decrypt(secret, 'upstream headers', api.upstreamHeaders);
  const headers = json === null ? null : Object.entries(JSON.parse(json) as Record<string, string>);
  return {
    ...mount,
    profile: api.profile,
    basePath: mount.upstreamPath + (api.keepMountPath ? mount.mountPath : ''),
    keepsMountPath: api.keepMountPath,
    headers: headers && new Map(headers.map((header) => [header[0].toLowerCase(), header])),
    timeoutMs: api.timeoutMs,
    corsOrigins: api.corsOrigins,
    rules,
    meter: api.meter,
    reserve: api.reserve,
    refund: api.refund,
    inner,
  };
}
