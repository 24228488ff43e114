import { z } from 'zod';
import { byId } from '@/core/base/input/fields';
import { operators } from '@/core/operations/access-rules';
import { command } from '@/core/operations/operation';
import { apiAudit } from './helpers/api-audit';
import { findApi, lockApis } from './helpers/api-columns';

/**
 * The API's restrictions are kept after it is deleted, so that deleting it never gives a key more access than
 * it had.
 */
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
    const { slug, profile, tenantIds, mountPath, host, upstreamUrl, strictRoutes, keySources } = api;
    const routes = api.routes ?? [];
    const kept = { slug, profile, tenantIds, mountPath, host, upstreamUrl, routes, strictRoutes, keySources };
    await context.db.deletedApi.upsert({ where: { slug }, create: kept, update: kept });
    return { result: null, audit: apiAudit(api, { before: api }), stale: ['apis'] };
  },
});
