import type { Api, Reader } from '../database/types';
import { decrypt } from '../encryption';

/** An API as the gateway needs it. */
export interface Route {
  slug: string;
  profile: Api['profile'];
  host: string | null;
  /** With no trailing slash, so empty for the root. */
  mountPath: string;
  origin: string;
  /** What goes in front of the part of a path that follows the mount path. */
  basePath: string;
  keepsMountPath: boolean;
  /** By lower-case name. Null if they cannot be decrypted. */
  headers: Map<string, [name: string, value: string]> | null;
  timeoutMs: number;
  corsOrigins: string[];
}

/** Every API, ready to be looked up. */
export class ApiTable {
  private readonly tenants: Map<string, string[]>;
  private readonly routes: Route[];
  private readonly meilisearch: Set<string>;

  constructor(apis: Api[], secret: string) {
    this.tenants = new Map(
      apis.filter((api) => api.tenantIds.length > 0).map((api) => [api.slug, api.tenantIds]),
    );
    this.meilisearch = new Set(apis.filter((api) => api.profile === 'meilisearch').map((api) => api.slug));
    this.routes = apis
      .flatMap((api) => (api.upstreamUrl ? [toRoute(api, new URL(api.upstreamUrl), secret)] : []))
      .sort(
        (a, b) =>
          Number(b.host !== null) - Number(a.host !== null) || b.mountPath.length - a.mountPath.length,
      );
  }

  /** An API that lists no tenants serves all, as does a slug that no API has. Instance-wide keys pass anywhere. */
  serves(slug: string, tenantId: string | null): boolean {
    return tenantId === null || (this.tenants.get(slug)?.includes(tenantId) ?? true);
  }

  isMeilisearch(slug: string): boolean {
    return this.meilisearch.has(slug);
  }

  /** An API with a host wins over one without, and then the longest mount path. */
  route(hostHeader: string | undefined, path: string): Route | undefined {
    let hostname: string | undefined;
    return this.routes.find(({ host, mountPath }) => {
      if (host !== null && host !== (hostname ??= hostHeader?.toLowerCase().replace(/\.?(:\d+)?$/, '')))
        return false;
      return (
        path.startsWith(mountPath) && (path.length === mountPath.length || path[mountPath.length] === '/')
      );
    });
  }
}

export async function loadApiTable(db: Reader, secret: string): Promise<ApiTable> {
  return new ApiTable(await db.api.findMany(), secret);
}

function toRoute(api: Api, upstream: URL, secret: string): Route {
  const mountPath = api.mountPath?.replace(/\/$/, '') ?? '';
  const json = api.upstreamHeaders === null ? '{}' : decrypt(secret, 'upstream headers', api.upstreamHeaders);
  const headers = json === null ? null : Object.entries(JSON.parse(json) as Record<string, string>);
  return {
    slug: api.slug,
    profile: api.profile,
    host: api.host,
    mountPath,
    origin: upstream.origin,
    basePath: upstream.pathname.replace(/\/$/, '') + (api.keepMountPath ? mountPath : ''),
    keepsMountPath: api.keepMountPath,
    headers: headers && new Map(headers.map((header) => [header[0].toLowerCase(), header])),
    timeoutMs: api.timeoutMs,
    corsOrigins: api.corsOrigins,
  };
}
