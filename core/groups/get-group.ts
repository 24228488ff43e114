import { adminsAndPortalUsers } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findGroup } from './group-access';
import { groupView, toGroupView } from './group-view';

export const getGroup = query({
  name: 'groups.get',
  input: byId,
  output: groupView,
  access: adminsAndPortalUsers,
  run: async (context, { id }) => toGroupView(await findGroup(context, id)),
});
