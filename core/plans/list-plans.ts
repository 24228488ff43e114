import { z } from 'zod';
import { admins } from '../access/rules';
import { paginate } from '../database/paginate';
import { containing } from '../database/search';
import { pageFields, pageOf, searchField } from '../input/paging';
import { query } from '../operations/operation';
import { visiblePlans } from './plan-access';
import { planView, toPlanView } from './plan-view';

export const listPlans = query({
  name: 'plans.list',
  input: z.strictObject({ search: searchField, ...pageFields }),
  output: pageOf(planView),
  access: admins,
  run({ db, grant }, input) {
    const filters = [visiblePlans(grant), { name: containing(input.search ?? '') }];
    return paginate(
      input,
      ({ where, ...page }) => db.plan.findMany({ ...page, where: { AND: [...filters, where] } }),
      toPlanView,
    );
  },
});
