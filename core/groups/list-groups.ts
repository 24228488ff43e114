import { z } from 'zod';
import { adminsAndPortalUsers } from '../access/rules';
import { paginate } from '../database/paginate';
import { containing } from '../database/search';
import { id } from '../input/fields';
import { pageFields, pageOf, searchField } from '../input/paging';
import { query } from '../operations/operation';
import { visibleGroups } from './group-access';
import { groupRelations, groupView, toGroupView } from './group-view';

export const listGroups = query({
  name: 'groups.list',
  input: z.strictObject({
    tenant_id: id.optional(),
    plan_id: id.optional(),
    search: searchField,
    ...pageFields,
  }),
  output: pageOf(groupView),
  access: adminsAndPortalUsers,
  run({ db, grant }, input) {
    const filters = [
      visibleGroups(grant),
      { tenantId: input.tenant_id, planId: input.plan_id, name: containing(input.search ?? '') },
    ];
    return paginate(
      input,
      ({ where, ...page }) =>
        db.group.findMany({ ...page, where: { AND: [...filters, where] }, include: groupRelations }),
      toGroupView,
    );
  },
});
