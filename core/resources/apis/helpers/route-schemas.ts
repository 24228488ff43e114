import { z } from 'zod';
import { id, integer, listOf, queryInteger } from '@/core/base/input/fields';
import {
  type ApiRoute,
  MAX_ROUTES,
  parseRoutePath,
  routeIdentity,
  routeName,
} from '@/core/checking/routes/route';
import { scope } from '@/core/checking/verification/scopes';
import { MAX_COST } from '@/core/checking/verification/verify-schemas';

export const routePath = z
  .string()
  .trim()
  .min(1, 'Enter a path, such as "/orders/{id}".')
  .max(500)
  .transform((typed, context) => {
    // A space before a final slash would end up last, and be trimmed off when the route is next saved.
    const result = parseRoutePath(typed.replace(/(?<![\s/])[\s/]+$/, ''));
    if ('path' in result) return result.path;
    context.addIssue({ code: 'custom', message: result.problem });
    return z.NEVER;
  });

const method = z
  .string()
  .trim()
  .toUpperCase()
  .regex(/^(\*|[A-Z-]{0,32})$/, 'Expected one HTTP method, such as "GET".')
  .transform((typed) => (['', '*', 'ANY', 'ALL'].includes(typed) ? undefined : typed))
  .nullish();

export const routeCost = integer(0, MAX_COST);

const routeFields = z.strictObject({
  method: method.describe('Leave it out for every method. A GET route also covers HEAD.'),
  path: routePath.describe(
    'Relative to the mount path. "{name}" matches one segment, and a final "*" matches one or more.',
  ),
  scopes: listOf(scope)
    .nullish()
    .describe(
      'The key needs all of these, in place of the scope for the method and resource. An empty list admits any working key.',
    ),
  cost: routeCost
    .nullish()
    .describe('The units that a request costs. On a metered API, this replaces `reserve`. 0 is free.'),
  public: z.boolean().nullish().describe('A public route needs no key, and costs nothing.'),
});

const route = routeFields
  .refine((given) => !given.public || (!given.scopes?.length && !given.cost), {
    path: ['public'],
    error: 'A public route has no key to check or charge, so it cannot have scopes or a cost.',
  })
  .transform(({ method, path, scopes, cost, public: isPublic }): ApiRoute => ({
    ...(method && { method }),
    path,
    ...(scopes && !isPublic && { scopes }),
    ...(typeof cost === 'number' && !isPublic && { cost }),
    ...(isPublic && { public: true }),
  }));

export const TOO_MANY_ROUTES = `An API can have at most ${MAX_ROUTES.toLocaleString('en')} routes.`;

export function sameRequestsAs(twin: ApiRoute): string {
  return `This matches the same requests as the route "${routeName(twin)}".`;
}

/** The method and path by which one of an API's routes is found. */
const routeKey = z
  .strictObject({ method, path: routePath })
  .transform(({ method, path }) => ({ method: method ?? undefined, path }));

export const saveRouteInput = z.strictObject({
  id,
  // A form or a flag may pass on a cost that is not a number, so that it is refused here in the same words.
  route: routeFields.extend({ cost: queryInteger(0, MAX_COST).nullish() }).pipe(route),
  replaces: routeKey.optional(),
});

export const removeRouteInput = z.strictObject({ id, route: routeKey });

export const routeList = z
  .array(route)
  .max(MAX_ROUTES, TOO_MANY_ROUTES)
  .superRefine((routes, context) => {
    const earlier = new Map<string, ApiRoute>();
    for (const [at, each] of routes.entries()) {
      const twin = earlier.get(routeIdentity(each));
      if (twin) context.addIssue({ code: 'custom', path: [at, 'path'], message: sameRequestsAs(twin) });
      else earlier.set(routeIdentity(each), each);
    }
  });

export const routeView = z
  .object({
    method: z.string().optional(),
    path: z.string(),
    scopes: z.array(z.string()).optional(),
    cost: z.int().optional(),
    public: z.boolean().optional(),
  })
  .meta({ id: 'Route' });

export function routesOf(api: { routes: unknown }): ApiRoute[] {
  return z.array(routeView).parse(api.routes);
}
