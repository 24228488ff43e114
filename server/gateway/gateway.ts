import type { IncomingMessage, ServerResponse } from 'node:http';
import { andThen, type MaybePromise, orElse } from '@/core/base/maybe-promise';
import { publicError } from '@/core/base/public-error';
import type { Route } from '@/core/checking/verification/api-table';
import type { IpRange } from '@/core/checking/verification/ip-addresses';
import { mountsReached } from '@/core/checking/verification/mounts';
import { normalizePath } from '@/core/checking/verification/request-path';
import { fromDatabase, verify } from '@/core/checking/verification/verify';
import type { CheckingRuntime } from '@/core/runtime';
import { inBatch } from '../http/batch';
import type { Listener } from '../http/listener';
import { refusal, refusalFor, refusalForFailure } from '../http/refusals';
import { clientIp, keyOf } from '../http/request-facts';
import { requestStats } from '../http/request-stats';
import { limitHeaders } from '../http/verdict-headers';
import { type Call, factsOf, type Profile } from './call';
import { answerPreflight, isPreflight } from './cors';
import { type PublicAddress, publicAddresses } from './public-address';
import { refuse } from './refuse';
import type { Upstreams } from './upstreams';
import { responseOn } from './websockets';

const BAD_PATH = refusal(
  'bad_request',
  'The path is malformed, or contains a disguised "." or ".." segment.',
);
const AMBIGUOUS_PATH = refusal('forbidden', 'This path could be read as a path of another API.');
const BAD_CODING = refusal('bad_request', 'Transfer-Encoding can only be "chunked". Use Content-Encoding.');
const NO_API = refusal('not_found', 'No API is served at this URL.');

/** Checks each request's key, and passes it on to the upstream of the API that it is for. */
export class Gateway {
  private readonly addressOf: (request: IncomingMessage) => PublicAddress;

  constructor(
    private readonly runtime: CheckingRuntime,
    private readonly proxies: IpRange[],
    private readonly upstreams: Upstreams,
    private readonly profiles: Partial<Record<Route['profile'], Profile>>,
  ) {
    this.addressOf = publicAddresses(runtime.settings.gatewayUrl, proxies);
  }

  serveOn(listener: Listener): void {
    const handle = (request: IncomingMessage, response: ServerResponse): void => {
      const arrivedAt = performance.now();
      inBatch(() => this.handle(request, response, arrivedAt));
    };
    listener.serve(handle);
    // By default Node sends "100 Continue" at once. Handling this event means a refused client never uploads its body.
    listener.server.on('checkContinue', handle);
    listener.server.on('upgrade', (request: IncomingMessage, _socket, head: Buffer) =>
      handle(request, responseOn(request, head)),
    );
  }

  private handle(request: IncomingMessage, response: ServerResponse, arrivedAt: number): void {
    const url = request.url ?? '';
    const queryStart = url.includes('?') ? url.indexOf('?') : url.length;
    const path = url.startsWith('/') ? normalizePath(url.slice(0, queryStart)) : null;
    if (path === null) return refuse({ request, response }, BAD_PATH);
    // The header is not forwarded, so the upstream could not tell that the body is still encoded.
    if (request.headers['transfer-encoding']?.includes(',')) return refuse({ request, response }, BAD_CODING);

    const { runtime } = this;
    let call: Call | undefined;
    orElse(
      () =>
        andThen(fromDatabase(runtime, runtime.apiCache.table()), (table) => {
          const route = table.route(request.headers.host, path);
          if (!route) return refuse({ request, response }, NO_API);
          call = {
            request,
            response,
            route,
            apis: table,
            address: this.addressOf(request),
            profile: this.profiles[route.profile],
            path: path.slice(route.mountPath.length),
            query: url.slice(queryStart),
            ip: clientIp(request, this.proxies),
          };
          return this.check(call, arrivedAt);
        }),
      (error) => {
        requestStats.latency.gateway.observeSince(arrivedAt);
        refuse(call ?? { request, response }, refusalForFailure(publicError(error, runtime.log)));
      },
    );
  }

  private check(call: Call, arrivedAt: number): MaybePromise<void> {
    const { request, response, route } = call;
    if (isPreflight(request)) return answerPreflight(request, response, route);
    if (route.inner.length > 0) {
      const reached = mountsReached(route.inner, request.headers.host, call.path);
      if (reached.some(({ deleted }) => !deleted)) return refuse(call, AMBIGUOUS_PATH);
      call.formerApis = reached.map(({ slug }) => slug);
    }
    if (call.profile) return call.profile.handle(call);
    const key = keyOf(request);
    if (key === undefined) return refuse(call, refusalFor(null, {}));

    const facts = factsOf(call, key);
    return andThen(verify(this.runtime, facts), (verdict) => {
      requestStats.latency.gateway.observeSince(arrivedAt);
      if (verdict.code !== 'VALID') return refuse(call, refusalFor(verdict, facts));
      this.upstreams.forward(call, { facts, key: verdict.key }, limitHeaders(verdict));
    });
  }
}
