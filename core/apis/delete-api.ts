import { z } from 'zod';
import { operators } from '../access/rules';
import { byId } from '../input/fields';
import { command } from '../operations/operation';
import { findApi, lockApis } from './api-columns';
import { aboutApi, toApiView } from './api-view';

export const deleteApi = command({
  name: 'apis.delete',
  input: byId,
  output: z.null(),
  access: operators,
  audit: 'api.deleted',
  async run(context, { id }) {
    await lockApis(context);
    const api = await findApi(context, id);
    await context.db.api.delete({ where: { id } });
    return { result: null, audit: { ...aboutApi(api), before: toApiView(api) }, stale: ['apis'] };
  },
});
