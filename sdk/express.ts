import {
  type Checker,
  type CheckOptions,
  createChecker,
  type GuardOptions,
  type PublicGuardOptions,
} from './check-request';
import type { KeywardClient } from './client';
import type { Incoming } from './request-facts';
import { createSettler, type Settle } from './settle-request';
import type { ValidVerdict } from './verdict';

export interface ExpressRequest {
  method: string;
  originalUrl: string;
  headers: Record<string, string | string[] | undefined>;
  ip?: string | undefined;
}

export interface ExpressResponse {
  statusCode: number;
  locals: object;
  setHeader(name: string, value: string): unknown;
  end(body: string): unknown;
  readonly writableEnded?: boolean;
  once?(event: 'close', listener: () => void): unknown;
}

export interface ExpressGuard<Source, Key = ValidVerdict> {
  /** Middleware that refuses the request, or puts its key in `response.locals.apiKey`. */
  (
    options?: CheckOptions<Source>,
  ): (request: Source, response: ExpressResponse, next: (error?: unknown) => void) => void;
  check: Checker<Source, Key>;
  settle: Settle<Source>;
}

export function expressGuard<Source extends ExpressRequest = ExpressRequest>(
  client: KeywardClient,
  options: PublicGuardOptions<Source>,
): ExpressGuard<Source, ValidVerdict | undefined>;
export function expressGuard<Source extends ExpressRequest = ExpressRequest>(
  client: KeywardClient,
  options?: GuardOptions<Source>,
): ExpressGuard<Source>;
export function expressGuard<Source extends ExpressRequest>(
  client: KeywardClient,
  options: GuardOptions<Source> = {},
): ExpressGuard<Source, ValidVerdict | undefined> {
  const check = createChecker(client, options, describe);
  const { settle, responded } = createSettler(client, options);
  const watched = new WeakSet<ExpressResponse>();

  async function admit(
    request: Source,
    response: ExpressResponse,
    more?: CheckOptions<Source>,
  ): Promise<boolean> {
    if (!watched.has(response)) {
      watched.add(response);
      response.once?.('close', () => {
        // A response that was cut off may have been partly sent, whatever status an error handler has set since.
        if (response.writableEnded) responded(request, response.statusCode);
      });
    }
    const outcome = await check(request, more);
    for (const [name, value] of Object.entries(outcome.headers)) response.setHeader(name, value);
    if (outcome.allowed) {
      if (outcome.key) Object.assign(response.locals, { apiKey: outcome.key });
    } else {
      response.statusCode = outcome.status;
      response.end(JSON.stringify(outcome.body));
    }
    return outcome.allowed;
  }

  // Express 4 ignores a rejected promise, and `next` continues to the route unless it is given an error.
  const guard =
    (more?: CheckOptions<Source>): ReturnType<ExpressGuard<Source>> =>
    (request, response, next) => {
      admit(request, response, more).then(
        (allowed) => {
          if (allowed) next();
        },
        (error: unknown) => next(error instanceof Error ? error : new Error(String(error))),
      );
    };
  return Object.assign(guard, { check, settle });
}

function describe({ method, originalUrl, headers, ip }: ExpressRequest): Incoming {
  return { method, target: originalUrl, ip, header: (name) => headers[name]?.toString() };
}
