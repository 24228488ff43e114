import type { Api, Prisma } from '@/core/base/database/types';
import { encrypt } from '@/core/base/encryption';
import { fieldError, invalidField, notFound } from '@/core/base/errors';
import type { AdminGrant } from '@/core/operations/access-rules';
import type { Context, WriteContext } from '@/core/operations/operation';
import { findTenant } from '@/core/resources/tenants/helpers/find-tenant';
import type { ApiSettings } from './api-schemas';
import { assertFitsProfile } from './profile-rules';

export async function findApi({ db }: Context<AdminGrant>, id: string): Promise<Api> {
  const api = await db.api.findUnique({ where: { id } });
  if (!api) throw notFound('API');
  return api;
}

/** Serializes changes to APIs, so that two cannot claim the same mount path and host at once. */
export async function lockApis({ db }: WriteContext<AdminGrant>): Promise<void> {
  await db.$executeRaw`LOCK TABLE apis IN SHARE ROW EXCLUSIVE MODE`;
}

/**
 * Validates the settings of a new or edited API and converts them to columns. Undefined settings are left
 * unchanged.
 */
export async function toApiColumns(
  context: Context<AdminGrant>,
  slug: string,
  settings: ApiSettings,
  current?: Api,
): Promise<Partial<Omit<Prisma.ApiCreateInput, 'slug' | 'createdAt'>>> {
  assertFitsProfile(settings, current);
  const {
    upstream_url: upstreamUrl = current?.upstreamUrl ?? null,
    host = current?.host ?? null,
    upstream_headers: headers,
  } = settings;
  let { mount_path: mountPath = current?.mountPath ?? null } = settings;
  if (upstreamUrl && !host) mountPath ??= `/${slug}`;

  if (mountPath ?? host) {
    const others = await context.db.api.findMany({ where: { host, slug: { not: slug } } });
    const taken = others.find(
      (other) => (other.mountPath ?? other.host) !== null && (other.mountPath ?? '/') === (mountPath ?? '/'),
    );
    if (taken)
      throw fieldError(
        'CONFLICT',
        mountPath ? 'mount_path' : 'host',
        `The API "${taken.slug}" already uses this mount path.`,
      );
  }
  for (const tenantId of settings.tenant_ids ?? []) {
    if (!current?.tenantIds.includes(tenantId)) await findTenant(context, tenantId, 'tenant_ids');
  }
  // Otherwise anyone who may edit an API could read its hidden headers, by pointing it at a server of their own.
  if (current?.upstreamHeaders && !headers && originOf(upstreamUrl) !== originOf(current.upstreamUrl)) {
    throw invalidField(
      'upstream_headers',
      'The upstream now points to a different server. Enter its headers again, or clear them.',
    );
  }

  const headerNames = headers && Object.keys(headers);
  return {
    upstreamUrl,
    host,
    mountPath,
    profile: settings.profile === null ? 'standard' : settings.profile,
    tenantIds: settings.tenant_ids,
    keepMountPath: settings.keep_mount_path,
    timeoutMs: settings.timeout,
    corsOrigins: settings.cors_origins,
    routes: settings.routes?.map((route) => ({ ...route })),
    strictRoutes: settings.strict_routes,
    keySources: settings.key_sources,
    meter: settings.meter,
    reserve: settings.reserve,
    refund: settings.refund,
    headerNames,
    upstreamHeaders:
      headerNames &&
      (headerNames.length > 0
        ? encrypt(context.settings.secret, 'upstream headers', JSON.stringify(headers))
        : null),
  };
}

function originOf(url: string | null): string | null {
  return url && new URL(url).origin;
}
