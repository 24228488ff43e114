import type { AdminGrant } from '../access/rules';
import type { Prisma, Tenant } from '../database/types';
import { notFound } from '../errors';
import type { Context } from '../operations/operation';

export function visibleTenants(grant: AdminGrant): Prisma.TenantWhereInput {
  return { id: grant.tenantId ?? undefined, status: { not: 'deleted' } };
}

/** With no id: the caller's own tenant, or the default one for an operator. */
export async function findTenant(
  { db, grant }: Context<AdminGrant>,
  id: string | undefined,
  field?: string,
): Promise<Tenant> {
  const wanted = (id ?? grant.tenantId) ? { id } : { isDefault: true };
  const tenant = await db.tenant.findFirst({ where: { AND: [visibleTenants(grant), wanted] } });
  if (!tenant) throw notFound('Tenant', field);
  return tenant;
}
