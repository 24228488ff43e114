import { admins } from '../access/rules';
import { staleKeysOf } from '../changes/stale';
import { command } from '../operations/operation';
import { lockManagedRole } from './role-access';
import { updateRoleInput } from './role-schemas';
import { aboutRole, roleRelations, roleView, toRoleView } from './role-view';

export const updateRole = command({
  name: 'roles.update',
  input: updateRoleInput,
  output: roleView,
  access: admins,
  audit: 'role.updated',
  async run(context, { id, ...changes }) {
    const before = toRoleView(await lockManagedRole(context, id));
    const role = await context.db.role.update({
      where: { id },
      data: { ...changes, updatedAt: context.now },
      include: roleRelations,
    });
    const after = toRoleView(role);
    return { result: after, audit: { ...aboutRole(role), before, after }, stale: [staleKeysOf(role)] };
  },
});
