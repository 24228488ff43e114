import { operators } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findApi } from './api-columns';
import { apiView, toApiView } from './api-view';

export const getApi = query({
  name: 'apis.get',
  input: byId,
  output: apiView,
  access: operators,
  run: async (context, { id }) => toApiView(await findApi(context, id)),
});
