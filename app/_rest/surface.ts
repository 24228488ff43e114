import type { z } from 'zod';
import type { Caller } from '@/core/access/actor';
import { KeywardError, notFound } from '@/core/errors';
import type { Download } from '@/core/input/files';
import { MANAGEMENT_BODY_LIMIT, parseJsonBody } from '@/core/input/json-body';
import { parseInput } from '@/core/input/parse-input';
import { execute } from '@/core/operations/execute';
import { publicError } from '@/core/public-error';
import { sharedRuntime } from '@/core/runtime';
import { anonymousCaller, authenticate } from './authenticate';
import type { Endpoint } from './endpoint';
import { fileResponse, uploadOf } from './files';
import { type Match, matchRoute } from './match-route';
import { readBody } from './read-body';
import { json } from './responses';

/** A family of REST routes with one kind of caller and one shape of error. */
export interface Surface {
  basePath: string;
  scope: 'admin' | 'self';
  endpoints: Endpoint[];
  errorSchema: z.ZodType;
  toErrorResponse(error: KeywardError): Response;
}

type RouteHandler = (
  request: Request,
  context: { params: Promise<{ path?: string[] }> },
) => Promise<Response>;

/** The handler for a surface's catch-all route. */
export function serveSurface(surface: Surface): RouteHandler {
  return async (request, { params }) => {
    const matches = matchRoute(surface.endpoints, (await params).path ?? []);
    const match = matches.find(
      ({ method }) => method === (request.method === 'HEAD' ? 'GET' : request.method),
    );
    if (!match) return noSuchRoute(surface, matches);
    try {
      const caller = match.endpoint.open ? anonymousCaller() : authenticate(request, surface.scope);
      return await answer(request, match, await caller);
    } catch (error) {
      return surface.toErrorResponse(publicError(error, sharedRuntime().log));
    }
  };
}

function noSuchRoute(surface: Surface, matches: Match[]): Response {
  if (matches.length === 0) return surface.toErrorResponse(notFound('Route'));
  const allowed = matches.map(({ method }) => method).join(', ');
  const response = surface.toErrorResponse(
    new KeywardError('METHOD_NOT_ALLOWED', `This route takes ${allowed}.`),
  );
  response.headers.set('allow', allowed);
  return response;
}

async function answer(
  request: Request,
  { endpoint, method, params }: Match,
  caller: Caller,
): Promise<Response> {
  const runtime = sharedRuntime();
  const url = new URL(request.url);
  const known = (endpoint.accepts ?? endpoint.operation.input).shape;
  const query = [...url.searchParams].filter(([name, value]) => Object.hasOwn(known, name) && value !== '');
  const fields: Record<string, unknown> = {
    ...((method === 'GET' || method === 'DELETE' || endpoint.uploads) && Object.fromEntries(query)),
    ...(endpoint.uploads
      ? { file: uploadOf(request) }
      : method !== 'GET' && parseJsonBody(await readBody(request, MANAGEMENT_BODY_LIMIT))),
    ...params,
  };

  try {
    if (endpoint.accepts) parseInput(endpoint.accepts, fields);
    const input = endpoint.toInput?.(fields) ?? fields;
    if (endpoint.idempotent) input.idempotency_key = request.headers.get('idempotency-key') || undefined;
    const result = await execute(runtime, caller, endpoint.operation, input);
    if (endpoint.downloads)
      return fileResponse(endpoint.status ?? 200, endpoint.downloads, result as Download);
    const { body, nextCursor } = endpoint.toReply?.(result) ?? { body: result };
    if (!nextCursor) return json(endpoint.status ?? 200, body);
    const next = new URLSearchParams({ ...Object.fromEntries(query), cursor: nextCursor }).toString();
    return json(200, body, { link: `<${runtime.settings.publicUrl}${url.pathname}?${next}>; rel="next"` });
  } catch (error) {
    // A path with a malformed id names nothing, just as one with an unknown id does.
    const { code, details } = publicError(error, runtime.log);
    const badPath = code === 'VALIDATION_ERROR' && details?.some(({ field }) => Object.hasOwn(params, field));
    throw badPath ? new KeywardError('NOT_FOUND', 'Not found: the id in the path is not a UUID.') : error;
  }
}
