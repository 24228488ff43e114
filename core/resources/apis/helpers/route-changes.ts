import { z } from 'zod';
import { type ApiRoute, routeIdentity } from '@/core/checking/routes/route';
import { routeView } from './route-schemas';
import { routeInWords } from './route-words';

export const routeChanges = z.object({
  added: z.array(routeView).describe('The routes that the API did not have.'),
  changed: z
    .array(z.object({ before: routeView, after: routeView }))
    .describe('The routes whose scopes, cost, public access or parameter names differ.'),
  removed: z.array(routeView).describe('The routes that the API no longer has.'),
});

export type RouteChanges = z.output<typeof routeChanges>;

/** Neither the order of the routes nor the order of a route's scopes has any effect, so neither is a change. */
export function compareRoutes(old: ApiRoute[], next: ApiRoute[]): RouteChanges {
  const inWords = (route: ApiRoute): string => routeInWords({ ...route, scopes: route.scopes?.toSorted() });
  const unmatched = new Map(old.map((route) => [routeIdentity(route), route]));
  const added: ApiRoute[] = [];
  const changed: RouteChanges['changed'] = [];
  for (const after of next) {
    const before = unmatched.get(routeIdentity(after));
    unmatched.delete(routeIdentity(after));
    if (!before) added.push(after);
    else if (inWords(before) !== inWords(after)) changed.push({ before, after });
  }
  return { added, changed, removed: [...unmatched.values()] };
}
