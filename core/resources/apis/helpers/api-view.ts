import { z } from 'zod';
import type { Api } from '@/core/base/database/types';
import { formatDuration } from '@/core/base/input/duration';
import { timestamp } from '@/core/base/input/fields';
import { warnings } from '@/core/checking/verification/scopes';
import { API_PROFILES, METERS, REFUND_POLICIES } from './api-schemas';
import { apiWarnings } from './api-warnings';
import { routesOf, routeView } from './route-schemas';

export const apiView = z
  .object({
    id: z.guid(),
    slug: z.string(),
    profile: z.enum(API_PROFILES),
    tenant_ids: z
      .array(z.guid())
      .describe('The tenants whose keys can call this API. An empty list means all tenants.'),
    upstream_url: z
      .string()
      .nullable()
      .describe(
        'The URL that the gateway forwards requests to. If null, the gateway does not serve this API.',
      ),
    mount_path: z.string().nullable().describe('The path at which the gateway serves this API.'),
    host: z.string().nullable().describe('If set, the gateway serves this API only for this host name.'),
    keep_mount_path: z
      .boolean()
      .describe('Whether the mount path is kept in the path that is sent to the upstream.'),
    upstream_header_names: z
      .array(z.string())
      .describe(
        'The names of the headers that are added to upstream requests. Their values are never returned.',
      ),
    timeout: z.string().describe('How long the upstream may take to begin its response.'),
    cors_origins: z.array(z.string()).describe('The origins from which browsers may call this API (CORS).'),
    routes: z.array(routeView).describe('The paths that have their own scopes or cost, or are public.'),
    strict_routes: z.boolean().describe('Whether a request that no route matches is refused.'),
    key_sources: z.array(z.string()).describe('Where a request’s key is looked for, in order.'),
    meter: z.enum(METERS).describe('How the gateway learns what a request costs.'),
    reserve: z.int().describe('The units that are held while a metered request is under way.'),
    refund: z.enum(REFUND_POLICIES).describe('Which failed requests the gateway does not charge for.'),
    created_at: timestamp,
    warnings,
  })
  .meta({ id: 'Api' });

export type ApiView = z.output<typeof apiView>;

/** An API without its routes, of which there may be too many to send to the browser with each row of a list. */
export type ApiSummary = Omit<ApiView, 'routes'>;

export function withoutRoutes(api: ApiView): ApiSummary {
  const summary: ApiSummary & Partial<ApiView> = { ...api };
  delete summary.routes;
  return summary;
}

export function toApiView(api: Api): ApiView {
  const routes = routesOf(api);
  const found = apiWarnings(api, routes);
  return {
    id: api.id,
    slug: api.slug,
    profile: api.profile,
    tenant_ids: api.tenantIds,
    upstream_url: api.upstreamUrl,
    mount_path: api.mountPath,
    host: api.host,
    keep_mount_path: api.keepMountPath,
    upstream_header_names: api.headerNames,
    timeout: formatDuration(api.timeoutMs),
    cors_origins: api.corsOrigins,
    routes,
    strict_routes: api.strictRoutes,
    key_sources: api.keySources,
    meter: api.meter,
    reserve: api.reserve,
    refund: api.refund,
    created_at: api.createdAt.toISOString(),
    ...(found.length > 0 && { warnings: found }),
  };
}

/** Where clients reach it through the gateway, or null if they cannot. */
export function gatewayUrlOf(
  { upstream_url, host, mount_path }: ApiSummary,
  gatewayUrl: string,
): string | null {
  if (upstream_url === null) return null;
  const { protocol, hostname, port, pathname } = new URL(gatewayUrl);
  // The path belongs to the proxy at the gateway's host, so an API on another host does not have it.
  const prefix = (host ?? hostname) === hostname ? pathname.replace(/\/$/, '') : '';
  return `${protocol}//${host ?? hostname}${port && `:${port}`}${prefix}${mount_path ?? '/'}`;
}
