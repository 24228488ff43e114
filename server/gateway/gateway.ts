import type { IncomingMessage, ServerResponse } from 'node:http';
import { andThen, type MaybePromise, orElse } from '@/core/base/maybe-promise';
import { publicError } from '@/core/base/public-error';
import { costOf } from '@/core/checking/routes/route-match';
import type { ApiTable, GatewayApi } from '@/core/checking/verification/api-table';
import type { IpRange } from '@/core/checking/verification/ip-addresses';
import { mountsReached } from '@/core/checking/verification/mounts';
import { normalizePath } from '@/core/checking/verification/request-path';
import { fromDatabase } from '@/core/checking/verification/from-database';
import { verify } from '@/core/checking/verification/verify';
import type { CheckingRuntime } from '@/core/runtime';
import { findKeyIn, withoutKeyParameters } from '@/sdk/key-sources';
import { inBatch } from '../http/batch';
import type { Listener } from '../http/listener';
import { refusal, refusalFor, refusalForFailure } from '../http/refusals';
import { clientIp, header } from '../http/request-facts';
import { requestStats } from '../http/request-stats';
import type { HeaderList } from '../http/respond';
import { limitHeaders } from '../http/verdict-headers';
import { type Admission, type Call, factsOf, type Profile } from './call';
import { answerPreflight, isPreflight } from './cors';
import { sendContinue } from './expect-continue';
import { mayNeedUsageOption, readUsageRequest } from './metering/usage-request';
import { Outcome } from './outcome';
import { afterEarlierResponses, closeWithConnection } from './pipelining';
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
    private readonly profiles: Partial<Record<GatewayApi['profile'], Profile>>,
  ) {
    this.addressOf = publicAddresses(runtime.settings.gatewayUrl, proxies);
  }

  serveOn(listener: Listener): void {
    const handle = (request: IncomingMessage, response: ServerResponse): void => {
      const arrivedAt = performance.now();
      if (!response.socket) closeWithConnection(response, request.socket);
      inBatch(() => this.handle(request, response, arrivedAt));
    };
    listener.serve(handle);
    // By default Node sends "100 Continue" at once. Handling this event means a refused client never uploads its body.
    listener.server.on('checkContinue', handle);
    listener.server.on('upgrade', (request: IncomingMessage, _socket, head: Buffer) =>
      afterEarlierResponses(request.socket, () => handle(request, responseOn(request, head))),
    );
  }

  private handle(request: IncomingMessage, response: ServerResponse, arrivedAt: number): void {
    const url = request.url ?? '';
    const queryStart = url.includes('?') ? url.indexOf('?') : url.length;
    const path = url.startsWith('/') ? normalizePath(url.slice(0, queryStart)) : null;
    if (path === null) return refuse({ request, response }, BAD_PATH);
    // The header is not forwarded, so the upstream could not tell that the body is still encoded.
    if (request.headers['transfer-encoding']?.includes(',')) return refuse({ request, response }, BAD_CODING);

    const query = url.slice(queryStart);
    const { runtime } = this;
    let call: Call | undefined;
    const checkIn = (table: ApiTable): MaybePromise<void> => {
      const api = table.servedAt(request.headers.host, path);
      if (!api) return refuse({ request, response }, NO_API);
      if (isPreflight(request)) return answerPreflight(request, response, api);
      const { keySources } = api.rules;
      const { outcome } = (call = {
        request,
        response,
        api,
        apis: table,
        address: this.addressOf(request),
        profile: this.profiles[api.profile],
        path: path.slice(api.mountPath.length),
        query: query && withoutKeyParameters(keySources, query),
        ip: clientIp(request, this.proxies),
        formerApis: undefined,
        foundKey: findKeyIn(keySources, (name) => header(request, name), query),
        outcome: new Outcome(runtime, api, response, arrivedAt),
      });
      return andThen(this.check(call, arrivedAt), () => outcome.end());
    };
    orElse(
      () => andThen(fromDatabase(runtime, runtime.apiCache.table()), checkIn),
      (error) => {
        requestStats.latency.gateway.observeSince(arrivedAt);
        refuse(call ?? { request, response }, refusalForFailure(publicError(error, runtime.log)));
        call?.outcome.end();
      },
    );
  }

  private check(call: Call, arrivedAt: number): MaybePromise<void> {
    const { request, api, outcome, foundKey } = call;
    if (api.inner.length > 0) {
      const reached = mountsReached(api.inner, request.headers.host, call.path);
      if (reached.some(({ deleted }) => !deleted)) return refuse(call, AMBIGUOUS_PATH);
      call.formerApis = reached.map(({ slug }) => slug);
    }
    if (call.profile) return call.profile.handle(call);

    const match = call.apis.matchAtGateway(api.slug, request.method ?? '', call.path, call.formerApis);
    outcome.match = match;
    const facts = factsOf(call, foundKey?.key ?? '');
    if (match?.isPublic) return this.upstreams.forward(call, { facts, key: undefined }, []);
    if (!foundKey) return refuse(call, refusalFor(null, {}));

    // A route that costs nothing is not metered.
    if (api.meter !== 'requests') facts.reserve = costOf(match, api.reserve) || undefined;
    return andThen(verify(this.runtime, facts), (verdict) => {
      requestStats.latency.gateway.observeSince(arrivedAt);
      outcome.noteVerdict(verdict);
      if (verdict.code !== 'VALID') return refuse(call, refusalFor(verdict, facts));
      const admission = { facts, key: verdict.key };
      if (
        api.meter === 'tokens' &&
        outcome.isMetered &&
        mayNeedUsageOption(request, api.basePath + call.path)
      )
        return this.forwardAskingForUsage(call, admission, limitHeaders(verdict));
      this.upstreams.forward(call, admission, limitHeaders(verdict));
    });
  }

  private async forwardAskingForUsage(
    call: Call,
    admission: Admission,
    ownHeaders: HeaderList,
  ): Promise<void> {
    const { request, response } = call;
    const read = await readUsageRequest(request, () => sendContinue(call));
    if ('status' in read) {
      response.shouldKeepAlive &&= request.complete;
      return refuse(call, read);
    }
    // An upload can take long enough for its key to be revoked.
    const verdict = await verify(this.runtime, { ...admission.facts, purpose: 'recheck' });
    if (verdict.code !== 'VALID') return refuse(call, refusalFor(verdict, admission.facts));
    this.upstreams.forward(call, { ...admission, ...read }, ownHeaders);
  }
}
