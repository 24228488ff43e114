import { z } from 'zod';
import { admins } from '../access/rules';
import { paginate } from '../database/paginate';
import { containing } from '../database/search';
import { id } from '../input/fields';
import { pageFields, pageOf, searchField } from '../input/paging';
import { query } from '../operations/operation';
import { rolesFor, visibleRoles } from './role-access';
import { roleRelations, roleView, toRoleView } from './role-view';

export const listRoles = query({
  name: 'roles.list',
  input: z.strictObject({
    tenant_id: id
      .optional()
      .describe('The roles that this tenant’s keys can hold: its own, and the global ones.'),
    search: searchField,
    ...pageFields,
  }),
  output: pageOf(roleView),
  access: admins,
  run({ db, grant }, input) {
    const filters = [
      visibleRoles(grant),
      input.tenant_id ? rolesFor(input.tenant_id) : {},
      { name: containing(input.search ?? '') },
    ];
    return paginate(
      input,
      ({ where, ...page }) =>
        db.role.findMany({ ...page, where: { AND: [...filters, where] }, include: roleRelations }),
      toRoleView,
    );
  },
});
