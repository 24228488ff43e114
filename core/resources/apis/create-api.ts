import { whenDuplicate } from '@/core/base/database/failures';
import { fieldError } from '@/core/base/errors';
import { operators } from '@/core/operations/access-rules';
import { command } from '@/core/operations/operation';
import { apiAudit } from './helpers/api-audit';
import { lockApis, toApiColumns } from './helpers/api-columns';
import { createApiInput } from './helpers/api-schemas';
import { apiView, toApiView } from './helpers/api-view';

export const createApi = command({
  name: 'apis.create',
  input: createApiInput,
  output: apiView,
  access: operators,
  audit: 'api.created',
  async run(context, { slug, ...settings }) {
    await lockApis(context);
    const api = await context.db.api
      .create({ data: { ...(await toApiColumns(context, slug, settings)), slug, createdAt: context.now } })
      .catch(whenDuplicate(fieldError('CONFLICT', 'slug', 'Another API has this slug.')));
    return { result: toApiView(api), audit: apiAudit(api, { after: api }), stale: ['apis'] };
  },
});
