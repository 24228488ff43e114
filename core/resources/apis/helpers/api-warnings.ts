import type { Api } from '@/core/base/database/types';
import { type ApiRoute, routeName } from '@/core/checking/routes/route';
import { isAdminScope, scopeWarnings } from '@/core/checking/verification/scopes';
import { someOf } from './route-words';

const MAX_SCOPE_WARNINGS = 5;

/** What is allowed in an API's settings, but is probably not what was meant. */
export function apiWarnings(
  api: Pick<Api, 'strictRoutes' | 'meter' | 'upstreamUrl'>,
  routes: ApiRoute[],
): string[] {
  const scopes = [...new Set(routes.flatMap((route) => route.scopes ?? []))];
  const forAdmins = routes.filter((route) => route.scopes?.some(isAdminScope));
  return [
    api.strictRoutes &&
      routes.length === 0 &&
      'Strict routes are on and there are no routes, so every request is refused.',
    // One at a time, because "read" on one route does not help a key on another that needs "READ".
    ...scopes.flatMap((scope) => scopeWarnings([scope])).slice(0, MAX_SCOPE_WARNINGS),
    forAdmins.length > 0 &&
      `The scopes "admin" and "verify" give access to Keyward itself, and customers’ keys cannot use them. Choose another scope for ${someOf(forAdmins.map(routeName))}.`,
    api.meter !== 'requests' &&
      api.upstreamUrl === null &&
      'Only the gateway meters requests, and this API has no upstream URL, so its meter has no effect.',
  ].filter((warning) => warning !== false);
}
