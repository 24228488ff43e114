import type { z } from 'zod';
import type { GatewayApi } from '@/core/checking/verification/api-table';
import { errorObject } from '@/core/http/meilisearch-keys';
import { upstreamFailure } from '../gateway/exchange';
import type { Upstreams } from '../gateway/upstreams';
import { MeilisearchError } from './errors';
import { fromRefusal } from './refusals';

type Query = Record<string, string | number>;

/** The requests that the gateway itself sends to a Meilisearch server, with the API's upstream headers. */
export class Meilisearch {
  constructor(
    private readonly upstreams: Upstreams,
    readonly api: GatewayApi,
  ) {}

  /** Throws only if the upstream does not answer. */
  send(method: string, target: string, json?: object): Promise<{ status: number; body: unknown }> {
    return this.upstreams
      .requestJson(this.api, method, target, json)
      .catch((error: unknown) => Promise.reject(fromRefusal(upstreamFailure(error))));
  }

  get<Answer>(path: string, query: Query, shape: z.ZodType<Answer>): Promise<Answer> {
    return this.request('GET', path, query, shape);
  }

  /** A response that does not match `shape` cannot be filtered, so it is never passed on. */
  async request<Answer>(
    method: string,
    path: string,
    query: Query,
    shape: z.ZodType<Answer>,
  ): Promise<Answer> {
    const search = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
    const { status, body } = await this.send(method, search.size > 0 ? `${path}?${search.toString()}` : path);
    const answer = shape.safeParse(body);
    if (status < 300 && answer.success) return answer.data;
    const error = errorObject.safeParse(body).data;
    if (error && (status === 400 || status === 404))
      throw new MeilisearchError(status, error.code, error.message);
    const cause =
      status === 401 || status === 403
        ? `refused the gateway’s credential for ${method} ${path}`
        : 'gave an unexpected answer';
    throw new MeilisearchError(502, 'bad_gateway', `Meilisearch ${cause}.`);
  }
}
