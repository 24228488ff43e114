import { admins } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findUser } from './user-access';
import { toUserView, userView } from './user-view';

export const getUser = query({
  name: 'users.get',
  input: byId,
  output: userView,
  access: admins,
  run: async (context, { id }) => toUserView(await findUser(context, id)),
});
