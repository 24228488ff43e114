import { z } from 'zod';
import type { Route } from '@/core/checking/verification/api-table';
import { errorObject } from '@/core/http/meilisearch-keys';
import type { Call } from '../gateway/call';
import { upstreamFailure } from '../gateway/exchange';
import type { Upstreams } from '../gateway/upstreams';
import { MeilisearchError } from './errors';
import { fromRefusal } from './refusals';

/** The requests that the gateway itself sends to a Meilisearch server while it handles one call. */
export class Meilisearch {
  readonly route: Route;

  constructor(
    private readonly upstreams: Upstreams,
    call: Call,
  ) {
    this.route = call.route;
  }

  /** A response that does not match `shape` cannot be filtered, so it is never passed on. */
  async get<Answer>(
    path: string,
    query: Record<string, string | number>,
    shape: z.ZodType<Answer>,
  ): Promise<Answer> {
    const search = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
    const { status, body } = await this.upstreams
      .requestJson(this.route, 'GET', search.size > 0 ? `${path}?${search.toString()}` : path)
      .catch((error: unknown) => Promise.reject(fromRefusal(upstreamFailure(error))));
    const answer = shape.safeParse(body);
    if (status === 200 && answer.success) return answer.data;
    const error = errorObject.safeParse(body).data;
    if (error && (status === 400 || status === 404))
      throw new MeilisearchError(status, error.code, error.message);
    const cause =
      status === 401 || status === 403 ? 'refused the gateway’s credential' : 'gave an unexpected answer';
    throw new MeilisearchError(502, 'bad_gateway', `Meilisearch ${cause}.`);
  }

  async hasIndex(name: string): Promise<boolean> {
    try {
      await this.get(`/indexes/${name}`, {}, z.object({ uid: z.string() }));
      return true;
    } catch (error) {
      if (error instanceof MeilisearchError && error.status === 404) return false;
      throw error;
    }
  }
}
