import { admins } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findVisibleKey } from './key-access';
import { keyView, toKeyView } from './key-view';

export const getKey = query({
  name: 'keys.get',
  input: byId,
  output: keyView,
  access: admins,
  run: async (context, { id }) => toKeyView(await findVisibleKey(context, { id }), context.now),
});
