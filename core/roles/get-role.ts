import { admins } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findRole } from './role-access';
import { roleView, toRoleView } from './role-view';

export const getRole = query({
  name: 'roles.get',
  input: byId,
  output: roleView,
  access: admins,
  run: async (context, { id }) => toRoleView(await findRole(context, id)),
});
