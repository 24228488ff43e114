import { type ApiRoute, routeName } from '@/core/checking/routes/route';
import { RouteTable } from '@/core/checking/routes/route-table';
import type { RouteChanges } from '../helpers/route-changes';
import { someOf } from '../helpers/route-words';

interface Change {
  name: string;
  before: Partial<ApiRoute>;
  after: Partial<ApiRoute>;
}

interface Options {
  old: ApiRoute[];
  next: ApiRoute[];
  isStrict: boolean;
  /** What a route with no cost of its own costs. */
  defaultCost: number;
}

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Warns of the changes that let more callers in or charge them less, which are the ones to check before importing. */
export function changeWarnings(
  { added, changed, removed }: RouteChanges,
  { old, next, isStrict, defaultCost }: Options,
): string[] {
  const [oldTable, nextTable] = [new RouteTable(old, false), new RouteTable(next, isStrict)];
  // An added route takes its requests from a wider one, and a removed route leaves them to one.
  const changes: Change[] = [
    ...added.flatMap((after) =>
      routesFor(after, oldTable).map((before) => ({
        name: routeName(after),
        before: before.public ? {} : before,
        after,
      })),
    ),
    ...changed.map((change) => ({ name: routeName(change.after), ...change })),
    ...removed.flatMap((before) =>
      routesFor(before, nextTable).map((after) => ({ name: routeName(before), before, after })),
    ),
  ];
  const keyed = changes.filter(({ before, after }) => !before.public && !after.public);
  const groups = {
    'These routes become public, so anyone can call them without a key': changes.filter(
      ({ before, after }) => after.public && !before.public,
    ),
    'These routes become cheaper': keyed.filter(
      ({ before, after }) => (after.cost ?? defaultCost) < (before.cost ?? defaultCost),
    ),
    'These routes stop needing a scope that they need now': keyed.filter(({ before, after }) =>
      before.scopes?.some((scope) => !after.scopes?.includes(scope)),
    ),
  };
  return Object.entries(groups)
    .filter(([, group]) => group.length > 0)
    .map(([warning, group]) => `${warning}: ${someOf([...new Set(group.map(({ name }) => name))])}.`);
}

/** The routes in `table` that typical requests for `route` get. A request that is refused gets none. */
function routesFor({ method, path }: ApiRoute, table: RouteTable): Partial<ApiRoute>[] {
  const sample = path.replace(/\{[^{}]*\}|\*/g, 'sample');
  return (method ? [method] : METHODS)
    .map((each) => table.match(each, sample))
    .flatMap(({ isRefused, route }) => (isRefused ? [] : (route ?? {})));
}
