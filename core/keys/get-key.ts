import { adminsAndPortalUsers } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findVisibleKey } from './key-access';
import { keyView, keyViewFor } from './key-view';

export const getKey = query({
  name: 'keys.get',
  input: byId,
  output: keyView,
  access: adminsAndPortalUsers,
  run: async (context, { id }) => keyViewFor(context, await findVisibleKey(context, { id })),
});
