import { counted } from '@/core/base/input/words';
import { type ApiRoute, routeName } from '@/core/checking/routes/route';

const MAX_NAMED = 5;

/** Who may call a route, in a few words. */
export function accessInWords({ scopes, public: isPublic }: ApiRoute): string {
  if (isPublic) return 'public';
  if (!scopes) return 'default scope';
  return scopes.length > 0 ? `needs ${scopes.join(' and ')}` : 'any key';
}

export function costInWords(cost: number): string {
  return cost === 0 ? 'free' : counted(cost, 'unit');
}

/** A route's access and cost, as in "needs read, 5 units". */
export function termsInWords(route: ApiRoute): string {
  return accessInWords(route) + (route.cost === undefined ? '' : `, ${costInWords(route.cost)}`);
}

/** A whole route on one line, as in "POST /search (needs read, 5 units)". */
export function routeInWords(route: ApiRoute): string {
  return `${routeName(route)} (${termsInWords(route)})`;
}

/** Names the first few and counts the rest, so that a message about 1,000 routes stays short. */
export function someOf(names: string[]): string {
  const rest = names.length - MAX_NAMED;
  return names.slice(0, MAX_NAMED).join(', ') + (rest > 0 ? ` and ${rest.toLocaleString('en')} more` : '');
}

/** Sums up an import, as in "2 routes added, 1 changed, 0 removed and 5 unchanged." */
export function changesInWords(
  result: Record<'added' | 'changed' | 'removed' | 'routes', unknown[]>,
): string {
  const { added, changed, removed, routes } = result;
  const count = (amount: number): string => amount.toLocaleString('en');
  return `${counted(added.length, 'route')} added, ${count(changed.length)} changed, ${count(removed.length)} removed and ${count(routes.length - added.length - changed.length)} unchanged.`;
}
