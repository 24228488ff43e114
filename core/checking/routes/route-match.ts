import { type ApiRoute, routeName } from './route';

/** What an API's routes ask of one request. If its path has several readings, this satisfies all of them. */
export interface RouteMatch {
  /** The route to name to people, or null if none matches. */
  route: ApiRoute | null;
  /** Its `routeName`, which is made once because each request is counted under it. */
  name: string | null;
  /** True if the API refuses the request, whatever its key. */
  isRefused: boolean;
  isPublic: boolean;
  scopes: readonly string[];
  /** Whether the key also needs the scope for the request's method and resource. */
  needsDefaultScope: boolean;
  /** The highest cost that a route names. */
  cost: number;
  /** Whether the API's usual cost applies, if that is higher. */
  hasDefaultCost: boolean;
}

export const UNMATCHED: RouteMatch = {
  route: null,
  name: null,
  isRefused: false,
  isPublic: false,
  scopes: [],
  needsDefaultScope: true,
  cost: 0,
  hasDefaultCost: true,
};

export const REFUSED: RouteMatch = { ...UNMATCHED, isRefused: true };

export function matchOf(route: ApiRoute): RouteMatch {
  const isPublic = route.public === true;
  return {
    route,
    name: routeName(route),
    isRefused: false,
    isPublic,
    scopes: route.scopes ?? [],
    needsDefaultScope: !isPublic && route.scopes === undefined,
    cost: route.cost ?? 0,
    hasDefaultCost: !isPublic && route.cost === undefined,
  };
}

/** Asks all that either match asks. It names the first one's route, unless that is public or costs less. */
export function strictest(first: RouteMatch, second: RouteMatch): RouteMatch {
  if (first === second) return first;
  const namesSecond = first.isPublic ? !second.isPublic : !first.route || second.cost > first.cost;
  const { route, name } = namesSecond && (first.isPublic || !second.isPublic) ? second : first;
  return {
    route,
    name,
    isRefused: first.isRefused || second.isRefused,
    isPublic: first.isPublic && second.isPublic,
    scopes: [...new Set([...first.scopes, ...second.scopes])],
    needsDefaultScope: first.needsDefaultScope || second.needsDefaultScope,
    cost: Math.max(first.cost, second.cost),
    hasDefaultCost: first.hasDefaultCost || second.hasDefaultCost,
  };
}

/** `usualCost` is what a request costs if its route names no cost. */
export function costOf(match: RouteMatch | null | undefined, usualCost = 1): number {
  return match ? Math.max(match.cost, match.hasDefaultCost ? usualCost : 0) : usualCost;
}
