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
import { describeRequest, refusalResponse } from './web-request';

export interface HonoContext {
  req: { raw: Request };
  res: Response;
  header(name: string, value: string): void;
  set(name: 'apiKey', key: ValidVerdict): void;
}

export interface HonoGuard<Source, Key = ValidVerdict> {
  /** Middleware that refuses the request, or puts its key in `context.get('apiKey')`. */
  (
    options?: CheckOptions<Source>,
  ): (context: Source, next: () => Promise<void>) => Promise<Response | undefined>;
  check: Checker<Source, Key>;
  settle: Settle<Source>;
}

export function honoGuard<Source extends HonoContext = HonoContext>(
  client: KeywardClient,
  options: PublicGuardOptions<Source>,
): HonoGuard<Source, ValidVerdict | undefined>;
export function honoGuard<Source extends HonoContext = HonoContext>(
  client: KeywardClient,
  options?: GuardOptions<Source>,
): HonoGuard<Source>;
export function honoGuard<Source extends HonoContext>(
  client: KeywardClient,
  options: GuardOptions<Source> = {},
): HonoGuard<Source, ValidVerdict | undefined> {
  const check = createChecker(client, options, (context) => describeRequest(context.req.raw));
  const { settle, responded } = createSettler(client, options);
  const guard =
    (more?: CheckOptions<Source>): ReturnType<HonoGuard<Source>> =>
    async (context, next) => {
      const outcome = await check(context, more);
      if (!outcome.allowed) return refusalResponse(outcome);
      if (outcome.key) context.set('apiKey', outcome.key);
      try {
        await next();
      } catch (error) {
        responded(context, 500);
        throw error;
      }
      responded(context, context.res.status);
      // The headers are set last, because they would otherwise be lost when a handler returns its own Response.
      for (const [name, value] of Object.entries(outcome.headers)) {
        if (!context.res.headers.has(name)) context.header(name, value);
      }
      return undefined;
    };
  return Object.assign(guard, { check, settle });
}
