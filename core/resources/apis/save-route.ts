import { conflict, fieldError } from '@/core/base/errors';
import { MAX_ROUTES, routeIdentity } from '@/core/checking/routes/route';
import { operators } from '@/core/operations/access-rules';
import { command } from '@/core/operations/operation';
import { apiAudit } from './helpers/api-audit';
import { findApi, lockApis } from './helpers/api-columns';
import { apiView, toApiView } from './helpers/api-view';
import { routesOf, sameRequestsAs, saveRouteInput, TOO_MANY_ROUTES } from './helpers/route-schemas';
import { assertTakesRoutes, findRoute, storeRoutes } from './helpers/store-routes';

/** Adds or replaces one route. Unlike sending the whole list, this cannot undo someone else's edit of another. */
export const saveRoute = command({
  name: 'apis.saveRoute',
  input: saveRouteInput,
  output: apiView,
  access: operators,
  audit: 'api.updated',
  async run(context, { id, route, replaces }) {
    await lockApis(context);
    const before = await findApi(context, id);
    assertTakesRoutes(before);
    const routes = routesOf(before);
    const replaced = replaces && findRoute(routes, replaces);
    const twin = routes.find((other) => other !== replaced && routeIdentity(other) === routeIdentity(route));
    if (twin) throw fieldError('CONFLICT', 'route.path', sameRequestsAs(twin));
    if (!replaced && routes.length >= MAX_ROUTES) throw conflict(TOO_MANY_ROUTES);
    const next = replaced ? routes.with(routes.indexOf(replaced), route) : [...routes, route];
    const after = await storeRoutes(context, before, next);
    return { result: toApiView(after), audit: apiAudit(after, { before, after }), stale: ['apis'] };
  },
});
