import { admins } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findPlan } from './plan-access';
import { planView, toPlanView } from './plan-view';

export const getPlan = query({
  name: 'plans.get',
  input: byId,
  output: planView,
  access: admins,
  run: async (context, { id }) => toPlanView(await findPlan(context, id)),
});
