import { z } from 'zod';
import { id } from '@/core/base/input/fields';
import { allowsScope, isAdminScope } from '@/core/checking/verification/scopes';
import { adminsAndPortalUsers } from '@/core/operations/access-rules';
import { type Context, query } from '@/core/operations/operation';
import { scopesOnOffer } from '@/core/resources/plans/helpers/plan-access';
import { plansInForce } from '@/core/resources/plans/helpers/plan-in-force';

const routeScope = z.object({ scope: z.string(), description: z.string().nullable() });

export type RouteScope = z.output<typeof routeScope>;

/**
 * The scopes that routes need, with their descriptions from the APIs' documents, for a scope picker. A tenant sees only
 * those of the APIs that serve it, and a customer only those that their plan, or one of their groups' plans, offers.
 */
export const listRouteScopes = query({
  name: 'apis.listRouteScopes',
  input: z.strictObject({ tenant_id: id.optional() }),
  output: z.array(routeScope),
  access: adminsAndPortalUsers,
  async run(context, { tenant_id }) {
    const { db, grant } = context;
    const tenantId = grant.tenantId ?? tenant_id ?? null;
    const found = await db.$queryRaw<RouteScope[]>`
      SELECT DISTINCT ON (scope) scope, document.scope_descriptions ->> scope AS description
      FROM apis
      CROSS JOIN LATERAL (
        SELECT DISTINCT jsonb_array_elements_text(route -> 'scopes') AS scope FROM jsonb_array_elements(routes) route
      ) needed
      LEFT JOIN api_documents document ON document.api_id = apis.id
      WHERE ${tenantId}::uuid IS NULL OR coalesce(cardinality(tenant_ids), 0) = 0 OR ${tenantId}::uuid = ANY (tenant_ids)
      ORDER BY scope, document.scope_descriptions ->> scope IS NULL, slug`;
    // A document's "admin" is Keyward's own scope, and must not be offered under a harmless description.
    const scopes = found.filter(({ scope }) => !isAdminScope(scope) && scope !== 'self');
    if (grant.as === 'admin') return scopes;
    const offered = await scopesOfferedTo(context, grant.userId);
    return scopes.filter(({ scope }) => allowsScope(offered, scope));
  },
});

async function scopesOfferedTo({ db }: Context<unknown>, userId: string): Promise<string[]> {
  const { memberships } = await db.user.findUniqueOrThrow({
    where: { id: userId },
    select: { memberships: true },
  });
  const ownerIds = [userId, ...memberships.map(({ groupId }) => groupId)];
  const plans = await plansInForce(db, ownerIds);
  return ownerIds.flatMap((ownerId) => scopesOnOffer(plans.get(ownerId) ?? null));
}
