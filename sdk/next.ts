import {
  type Checker,
  type CheckOptions,
  createChecker,
  type GuardOptions,
  type PublicGuardOptions,
} from './check-request';
import type { KeywardClient } from './client';
import { createSettler, type Settle } from './settle-request';
import type { ValidVerdict } from './verdict';
import { describeRequest, refusalResponse, withHeaders } from './web-request';

type Handler<Source, Context, Key> = (
  request: Source,
  context: Context,
  key: Key,
) => Response | Promise<Response>;

type RouteHandler<Source, Context> = (request: Source, context: Context) => Promise<Response>;

export interface NextGuard<Source, Key = ValidVerdict> {
  /** Wraps a route handler, which runs only for an allowed request and gets its key as a third argument. */
  <Context>(
    handler: Handler<Source, Context, Key>,
    options?: CheckOptions<Source>,
  ): RouteHandler<Source, Context>;
  check: Checker<Source, Key>;
  settle: Settle<Source>;
}

export function nextGuard<Source extends Request = Request>(
  client: KeywardClient,
  options: PublicGuardOptions<Source>,
): NextGuard<Source, ValidVerdict | undefined>;
export function nextGuard<Source extends Request = Request>(
  client: KeywardClient,
  options?: GuardOptions<Source>,
): NextGuard<Source>;
export function nextGuard<Source extends Request>(
  client: KeywardClient,
  options: GuardOptions<Source> = {},
): NextGuard<Source, ValidVerdict | undefined> {
  const check = createChecker(client, options, describeRequest);
  const { settle, responded } = createSettler(client, options);
  function guard<Context>(
    handler: Handler<Source, Context, ValidVerdict | undefined>,
    more?: CheckOptions<Source>,
  ): RouteHandler<Source, Context> {
    return async (request, context) => {
      const outcome = await check(request, more);
      if (!outcome.allowed) return refusalResponse(outcome);
      try {
        const response = withHeaders(await handler(request, context, outcome.key), outcome.headers);
        responded(request, response.status);
        return response;
      } catch (error) {
        responded(request, 500);
        throw error;
      }
    };
  }
  return Object.assign(guard, { check, settle });
}
