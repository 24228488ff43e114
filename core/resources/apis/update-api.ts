import { operators } from '@/core/operations/access-rules';
import { command } from '@/core/operations/operation';
import { apiAudit } from './helpers/api-audit';
import { findApi, lockApis, toApiColumns } from './helpers/api-columns';
import { updateApiInput } from './helpers/api-schemas';
import { apiView, toApiView } from './helpers/api-view';

export const updateApi = command({
  name: 'apis.update',
  input: updateApiInput,
  output: apiView,
  access: operators,
  audit: 'api.updated',
  async run(context, { id, ...settings }) {
    await lockApis(context);
    const current = await findApi(context, id);
    const api = await context.db.api.update({
      where: { id },
      data: await toApiColumns(context, current.slug, settings, current),
    });
    const audit = apiAudit(
      api,
      { before: current, after: api },
      { upstream_headers_replaced: settings.upstream_headers !== undefined },
    );
    return { result: toApiView(api), audit, stale: ['apis'] };
  },
});
