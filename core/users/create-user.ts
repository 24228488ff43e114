import { admins, isOperator } from '../access/rules';
import { whenDuplicate } from '../database/failures';
import { forbidden } from '../errors';
import { command } from '../operations/operation';
import { findTenant } from '../tenants/find-tenant';
import { emailTaken } from './user-access';
import { createUserInput } from './user-schemas';
import { aboutUser, toUserView, userView } from './user-view';

export const createUser = command({
  name: 'users.create',
  input: createUserInput,
  output: userView,
  access: admins,
  audit: 'user.created',
  async run(context, { email, name, role, tenant_id }) {
    const { db, grant, now } = context;
    if (role === 'operator' && !isOperator(grant)) throw forbidden('Only an operator can make an operator.');
    const tenant = await findTenant(context, tenant_id, 'tenant_id');
    const user = await db.user
      .create({ data: { email, name, role, tenantId: tenant.id, createdAt: now } })
      .catch(whenDuplicate(emailTaken()));
    const view = toUserView(user);
    return { result: view, audit: { ...aboutUser(user), after: view }, stale: [] };
  },
});
