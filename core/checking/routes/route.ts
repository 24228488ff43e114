/** A rule for some of an API's requests, as it is stored and shown. */
export interface ApiRoute {
  /** In upper case. Without it, the route is for every method. */
  method?: string | undefined;
  /** Relative to the mount path. */
  path: string;
  /** The key needs all of these, in place of the scope for the request's method and resource. */
  scopes?: string[] | undefined;
  cost?: number | undefined;
  public?: boolean | undefined;
}

export const MAX_ROUTES = 1000;
export const MAX_ROUTE_SEGMENTS = 32;

/** Names a route for people, as in "POST /search". */
export function routeName({ method, path }: Pick<ApiRoute, 'method' | 'path'>): string {
  return method ? `${method} ${path}` : path;
}

/** Two routes with the same identity match the same requests, so an API may have only one of them. */
export function routeIdentity({ method, path }: Pick<ApiRoute, 'method' | 'path'>): string {
  return routeName({ method, path: encodePath(path).replace(/\{[^{}]*\}/g, '{}') });
}

/** Reads a route's path as people type it. The result is either the path to store, or what is wrong with it. */
export function parseRoutePath(typed: string): { path: string } | { problem: string } {
  if (typed.includes('://')) return { problem: 'Give only the path, such as "/orders/{id}", and not a URL.' };
  if (/[?#]/.test(typed)) return { problem: 'A route’s path cannot have a query or a fragment.' };
  if (/[\\;\p{Cc}]|%(?![\da-f]{2})/iu.test(typed))
    return { problem: 'A route’s path cannot contain "\\", ";", a control character or a lone "%".' };
  // Express writes a parameter as ":id", and Spring writes the rest of a path as "**".
  const segments = typed
    .split('/')
    .filter(Boolean)
    .map((segment) => segment.replace(/^:(\w+)$/, '{$1}').replace(/^\*\*$/, '*'));
  if (segments.length > MAX_ROUTE_SEGMENTS)
    return { problem: `A route’s path can have at most ${MAX_ROUTE_SEGMENTS} segments.` };
  const problem = segments
    .map((segment, at) => problemWith(segment, at === segments.length - 1))
    .find(Boolean);
  return problem ? { problem } : { path: `/${segments.join('/')}` };
}

function problemWith(segment: string, isLast: boolean): string | undefined {
  if (segment === '.' || segment === '..') return 'A route’s path cannot have a "." or ".." segment.';
  if (segment.includes('*') && (segment !== '*' || !isLast))
    return '"*" must be the whole last segment, as in "/files/*". Use "{name}" for any one segment.';
  if (/[{}]/.test(segment.replace(/\{[^{}]+\}/g, ''))) return 'Write a parameter as "{name}".';
  return undefined;
}

/** Percent-encodes spaces and what is not ASCII, as a client does before it sends a path. */
export function encodePath(path: string): string {
  return path.replace(/[^!-~]+/g, (run) => encodeURIComponent(run.toWellFormed()));
}
