import { randomBytes } from 'node:crypto';
import { operators } from '../access/rules';
import { whenDuplicate } from '../database/failures';
import { NOT_DELETED } from '../database/search';
import type { Reader } from '../database/types';
import { assertMayAssignPlan } from '../plans/plan-access';
import { slugTaken } from './find-tenant';
import { command } from '../operations/operation';
import { createTenantInput } from './tenant-schemas';
import { aboutTenant, tenantRelations, tenantView, toTenantView } from './tenant-view';

export const createTenant = command({
  name: 'tenants.create',
  input: createTenantInput,
  output: tenantView,
  access: operators,
  audit: 'tenant.created',
  async run(context, input) {
    const { db, now } = context;
    await assertMayAssignPlan(context, input.default_plan_id, null, 'default_plan_id');
    const slug = input.slug ?? (await freeSlugFor(db, input.name));
    const tenant = await db.tenant
      .create({
        data: {
          name: input.name,
          slug,
          timeZone: input.time_zone,
          defaultPlanId: input.default_plan_id,
          maxKeyLifetimeDays: input.max_key_lifetime_days,
          revokeDormantAfterDays: input.revoke_dormant_after_days,
          createdAt: now,
        },
        include: tenantRelations,
      })
      .catch(whenDuplicate(slugTaken()));
    const view = toTenantView(tenant);
    return { result: view, audit: { ...aboutTenant(tenant), after: view }, stale: [] };
  },
});

async function freeSlugFor(db: Reader, name: string): Promise<string> {
  const words = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .slice(0, 50)
    .match(/[a-z0-9]+/g);
  const slug = words?.join('-');
  if (slug && !(await db.tenant.findFirst({ where: { slug, ...NOT_DELETED } }))) return slug;
  return `${slug ?? 'tenant'}-${randomBytes(3).toString('hex')}`;
}
