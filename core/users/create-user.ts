import { admins } from '../access/rules';
import { command } from '../operations/operation';
import { assertMayAssignPlan } from '../plans/plan-access';
import { findTenant } from '../tenants/find-tenant';
import { insertUser } from './insert-user';
import { assertMayGiveRole } from './user-access';
import { createUserInput } from './user-schemas';
import { aboutUser, toUserView, userView } from './user-view';

export const createUser = command({
  name: 'users.create',
  input: createUserInput,
  output: userView,
  access: admins,
  audit: 'user.created',
  async run(context, { tenant_id, plan_id: planId, ...input }) {
    assertMayGiveRole(context.grant, input.role);
    await assertMayAssignPlan(context, planId, null);
    const tenant = await findTenant(context, tenant_id, 'tenant_id');
    const user = await insertUser(context.db, {
      ...input,
      planId,
      tenantId: tenant.id,
      createdAt: context.now,
    });
    const view = toUserView(user);
    return { result: view, audit: { ...aboutUser(user), after: view }, stale: [] };
  },
});
