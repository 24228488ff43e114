import type { Api } from '@/core/base/database/types';
import { KeywardError, notFound } from '@/core/base/errors';
import { type ApiRoute, routeIdentity, routeName } from '@/core/checking/routes/route';
import type { AdminGrant } from '@/core/operations/access-rules';
import type { WriteContext } from '@/core/operations/operation';
import { NO_MEILISEARCH_ROUTES } from './profile-rules';

export function assertTakesRoutes({ profile }: Api): void {
  if (profile === 'meilisearch') throw new KeywardError('VALIDATION_ERROR', NO_MEILISEARCH_ROUTES);
}

/** Finds a route by its method and path, whatever its parameters are called. */
export function findRoute(routes: ApiRoute[], wanted: ApiRoute): ApiRoute {
  const route = routes.find((each) => routeIdentity(each) === routeIdentity(wanted));
  if (!route) throw notFound(`Route "${routeName(wanted)}"`);
  return route;
}

export function storeRoutes({ db }: WriteContext<AdminGrant>, { id }: Api, routes: ApiRoute[]): Promise<Api> {
  return db.api.update({ where: { id }, data: { routes: routes.map((route) => ({ ...route })) } });
}
