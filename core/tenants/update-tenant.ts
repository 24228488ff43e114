import { operators } from '../access/rules';
import { staleKeysOf } from '../changes/stale';
import { whenDuplicate } from '../database/failures';
import { command } from '../operations/operation';
import { assertMayAssignPlan } from '../plans/plan-access';
import { lockTenant, slugTaken } from './find-tenant';
import { updateTenantInput } from './tenant-schemas';
import { aboutTenant, tenantRelations, tenantView, toTenantView } from './tenant-view';

export const updateTenant = command({
  name: 'tenants.update',
  input: updateTenantInput,
  output: tenantView,
  access: operators,
  audit: 'tenant.updated',
  async run(context, { id, time_zone: timeZone, default_plan_id: defaultPlanId, ...changes }) {
    const { db } = context;
    const before = toTenantView(await lockTenant(context, id));
    await assertMayAssignPlan(context, defaultPlanId, before.default_plan_id, 'default_plan_id');
    const tenant = await db.tenant
      .update({ where: { id }, data: { ...changes, timeZone, defaultPlanId }, include: tenantRelations })
      .catch(whenDuplicate(slugTaken()));
    if (changes.status === 'suspended') {
      await db.session.deleteMany({ where: { user: { tenantId: id, role: { not: 'operator' } } } });
    }
    const after = toTenantView(tenant);
    return { result: after, audit: { ...aboutTenant(tenant), before, after }, stale: [staleKeysOf(tenant)] };
  },
});
