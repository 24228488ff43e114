import { operators } from '@/core/operations/access-rules';
import { command } from '@/core/operations/operation';
import { apiAudit } from './helpers/api-audit';
import { findApi, lockApis } from './helpers/api-columns';
import { apiView, toApiView } from './helpers/api-view';
import { removeRouteInput, routesOf } from './helpers/route-schemas';
import { findRoute, storeRoutes } from './helpers/store-routes';

export const removeRoute = command({
  name: 'apis.removeRoute',
  input: removeRouteInput,
  output: apiView,
  access: operators,
  audit: 'api.updated',
  async run(context, { id, route }) {
    await lockApis(context);
    const before = await findApi(context, id);
    const routes = routesOf(before);
    const after = await storeRoutes(
      context,
      before,
      routes.toSpliced(routes.indexOf(findRoute(routes, route)), 1),
    );
    return { result: toApiView(after), audit: apiAudit(after, { before, after }), stale: ['apis'] };
  },
});
