import { type ApiRoute, routeName } from '@/core/checking/routes/route';
import type { RouteChanges } from '../helpers/route-changes';
import { someOf } from '../helpers/route-words';

interface Change {
  name: string;
  before: Partial<ApiRoute>;
  after: Partial<ApiRoute>;
}

/** Warns of the changes that let more callers in or charge them less, which are the ones to check before importing. */
export function changeWarnings({ added, changed, removed }: RouteChanges, defaultCost: number): string[] {
  const changes: Change[] = [
    ...added.map((after) => ({ name: routeName(after), before: {}, after })),
    ...changed.map((change) => ({ name: routeName(change.after), ...change })),
    ...removed.map((before) => ({ name: routeName(before), before, after: {} })),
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
    .map(([warning, group]) => `${warning}: ${someOf(group.map(({ name }) => name))}.`);
}
