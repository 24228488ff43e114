import { type ApiRoute, routeIdentity, routeName } from '@/core/checking/routes/route';
import { isWithin } from '@/sdk/path-readings';
import { routePath } from '../helpers/route-schemas';
import { someOf } from '../helpers/route-words';
import { type ApiLocation, type Placement, placePaths } from './base-path';
import { badDocument } from './document';
import type { DocumentOperation } from './operations';

const WARNINGS = {
  narrowed:
    'These operations accept one of several sets of scopes, but a route has only one set, so each needs the first that names scopes',
  keyOptional:
    'A key is optional for these operations, so they are public, and the upstream is never told who called',
  paidButOpen:
    'These operations need no key in the document, but they have a cost, so their routes do need one',
  merged:
    'Several operations match the same requests, so these routes have the strictest scopes and cost among them',
  outside: 'These operations are outside this API’s path, and were left out',
  unusable: 'The paths of these operations cannot be written as routes, and were left out',
};

type Topic = keyof typeof WARNINGS;

interface Options {
  api: ApiLocation;
  /** What a route with no cost of its own costs. */
  defaultCost: number;
  /** Goes in front of the document's paths, in place of what its `servers` say. */
  basePath?: string | undefined;
}

export function toRoutes(
  operations: DocumentOperation[],
  { api, defaultCost, basePath }: Options,
): { routes: ApiRoute[]; warnings: string[] } {
  const placements = new Map<unknown, Placement>();
  const routes = new Map<string, ApiRoute>();
  const noted = new Map<Topic, Set<string>>();
  const note = (topic: Topic, name: string): unknown =>
    noted.set(topic, (noted.get(topic) ?? new Set<string>()).add(name));

  function placementOf(servers: unknown): Placement {
    if (basePath !== undefined) return { prefix: basePath, strip: '' };
    const paths = (): string[] =>
      operations.filter((it) => it.servers === servers).map(({ path }) => asRoutePath(path));
    const placement = placements.get(servers) ?? placePaths(servers, paths(), api);
    placements.set(servers, placement);
    return placement;
  }

  for (const { name, method, access, cost, ...operation } of operations) {
    const { prefix, strip } = placementOf(operation.servers);
    const whole = prefix + asRoutePath(operation.path);
    if (!isWithin(whole, strip)) {
      note('outside', name);
      continue;
    }
    const { data: path, error } = routePath.safeParse(whole.slice(strip.length) || '/');
    if (error) {
      // Without its route, the operation would be open to more keys, or cheaper, than the document says.
      if (access.scopes ?? cost)
        throw badDocument(`${name} cannot be a route. ${error.issues[0]?.message ?? ''}`);
      note('unusable', name);
      continue;
    }
    const route = access.public
      ? { method, path, public: true }
      : withTerms({ method, path }, access.scopes, cost);
    const twin = routes.get(routeIdentity(route));
    routes.set(routeIdentity(route), twin ? strictest(twin, route, defaultCost) : route);
    if (twin) note('merged', routeName(twin));
    if (access.narrowed) note('narrowed', name);
    if (access.keyOptional) note('keyOptional', name);
    if (operation.paidButOpen) note('paidButOpen', name);
  }
  const doubts = new Set([...placements.values()].flatMap(({ doubt }) => doubt ?? []));
  return {
    routes: [...routes.values()],
    warnings: [
      ...[...doubts].slice(0, 3),
      ...Array.from(noted, ([topic, names]) => `${WARNINGS[topic]}: ${someOf([...names])}.`),
    ],
  };
}

/** Some documents tell operations apart by a query or a fragment, and AWS writes the rest of a path as `{proxy+}`. */
function asRoutePath(path: string): string {
  const [bare = ''] = path.split(/[?#]/, 1);
  return (bare.startsWith('/') ? bare : `/${bare}`).replace(/\/\{[^{}/]+\+\}$/, '/*');
}

function withTerms(
  { method, path }: ApiRoute,
  scopes: string[] | undefined,
  cost: number | undefined,
): ApiRoute {
  return { method, path, ...(scopes && { scopes }), ...(cost !== undefined && { cost }) };
}

function strictest(first: ApiRoute, second: ApiRoute, defaultCost: number): ApiRoute {
  if (second.public) return first;
  if (first.public) return { ...second, path: first.path };
  const scopes = [...new Set([...(first.scopes ?? []), ...(second.scopes ?? [])])];
  const dearer = (second.cost ?? defaultCost) > (first.cost ?? defaultCost) ? second : first;
  return withTerms(first, scopes.length > 0 ? scopes : undefined, dearer.cost);
}
