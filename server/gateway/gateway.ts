import type { IncomingMessage, ServerResponse } from 'node:http';
import { Pool } from 'undici';
import type { Route } from '@/core/apis/api-table';
import { andThen, type MaybePromise, orElse } from '@/core/maybe-promise';
import { publicError } from '@/core/public-error';
import type { Runtime } from '@/core/runtime';
import type { AddressRange } from '@/core/verification/addresses';
import type { KeyRecord } from '@/core/verification/key-record';
import { normalizePath } from '@/core/verification/request-path';
import { fromDatabase, verify, type VerifyRequest } from '@/core/verification/verify';
import { inBatch } from '../http/batch';
import type { Listener } from '../http/listener';
import { type Refusal, refusal, refusalFor, refusalForFailure } from '../http/refusals';
import { clientAddress, keyOf } from '../http/request-facts';
import type { HeaderList } from '../http/respond';
import { limitHeaders } from '../http/verdict-headers';
import { answerPreflight, isPreflight, refuseWithCors } from './cors';
import { Exchange } from './exchange';
import { OpenExchanges } from './open-exchanges';
import { forwardedHeaders, requestIdOf } from './request-headers';
import { isWebSocket, responseOn } from './websockets';

const BAD_PATH = refusal('bad_request', 'The path is malformed, or hides a dot segment.');
const NO_API = refusal('not_found', 'No API is served at this address.');
const UNREADABLE_HEADERS = refusal('bad_gateway', 'This API is not set up correctly.');

/** A request that has found its API. `path` is what follows the mount path. */
interface Call {
  request: IncomingMessage;
  response: ServerResponse;
  route: Route;
  path: string;
  query: string;
}

/** Checks each request's key, and passes it on to the upstream of the API that it is for. */
export class Gateway {
  private readonly pools = new Map<string, Pool>();
  private readonly open: OpenExchanges;

  constructor(
    private readonly runtime: Runtime,
    private readonly proxies: AddressRange[],
  ) {
    this.open = new OpenExchanges(runtime);
  }

  serveOn(listener: Listener): void {
    const handle = (request: IncomingMessage, response: ServerResponse): void =>
      inBatch(() => this.handle(request, response));
    listener.serve(handle);
    // Node would invite the body at once. This way a refused client never uploads it.
    listener.server.on('checkContinue', handle);
    listener.server.on('upgrade', (request: IncomingMessage, _socket, head: Buffer) =>
      handle(request, responseOn(request, head)),
    );
  }

  async close(): Promise<void> {
    this.open.closeAll();
    await Promise.all(Array.from(this.pools.values(), (pool) => pool.destroy()));
  }

  private handle(request: IncomingMessage, response: ServerResponse): void {
    const url = request.url ?? '';
    const queryStart = url.includes('?') ? url.indexOf('?') : url.length;
    const path = url.startsWith('/') ? normalizePath(url.slice(0, queryStart)) : null;
    if (path === null) return refuseWithCors(request, response, undefined, BAD_PATH);

    const { runtime } = this;
    let route: Route | undefined;
    orElse(
      () =>
        andThen(fromDatabase(runtime, runtime.apiCache.table()), (table) => {
          route = table.route(request.headers.host, path);
          if (!route) return refuseWithCors(request, response, undefined, NO_API);
          return this.check({
            request,
            response,
            route,
            path: path.slice(route.mountPath.length),
            query: url.slice(queryStart),
          });
        }),
      (error) => refuseWithCors(request, response, route, refusalForFailure(publicError(error, runtime.log))),
    );
  }

  private check(call: Call): MaybePromise<void> {
    const { request, response, route, path } = call;
    if (isPreflight(request)) return answerPreflight(request, response, route);
    const refuse = (reason: Refusal): void => refuseWithCors(request, response, route, reason);
    const key = keyOf(request);
    if (key === undefined) return refuse(refusalFor(null, {}));

    const ip = clientAddress(request, this.proxies);
    const facts: VerifyRequest = {
      key,
      purpose: 'traffic',
      method: request.method,
      path,
      api: route.slug,
      ip,
      referer: request.headers.referer,
      userAgent: request.headers['user-agent'],
    };
    return andThen(verify(this.runtime, facts), (verdict) => {
      if (verdict.code !== 'VALID') return refuse(refusalFor(verdict, facts));
      if (route.headers) return this.forward(call, facts, verdict.key, limitHeaders(verdict));
      this.runtime.log.error(
        { api: route.slug },
        'upstream headers cannot be read, because KEYWARD_SECRET has changed',
      );
      refuse(UNREADABLE_HEADERS);
    });
  }

  private forward(
    { request, response, route, path, query }: Call,
    facts: VerifyRequest,
    key: KeyRecord,
    ownHeaders: HeaderList,
  ): void {
    if (request.socket.destroyed) return;
    const requestId = requestIdOf(request, this.proxies);
    ownHeaders.push('x-request-id', requestId);
    const { 'content-length': length, 'transfer-encoding': encoding, expect } = request.headers;
    const upgrade = isWebSocket(request);
    if (expect && !upgrade) response.writeContinue();
    const options = {
      method: request.method ?? 'GET',
      path: (route.basePath + path || '/') + query,
      headers: forwardedHeaders(request, route, { facts, key, requestId, proxies: this.proxies }),
      body: !upgrade && (encoding ?? Number(length)) ? request : null,
      upgrade: upgrade ? 'websocket' : null,
      headersTimeout: route.timeoutMs,
    };
    const exchange = new Exchange(request, response, {
      route,
      facts,
      ownHeaders,
      open: this.open,
      log: this.runtime.log,
    });
    inBatch(() => this.poolFor(route.origin).dispatch(options, exchange));
  }

  private poolFor(origin: string): Pool {
    let pool = this.pools.get(origin);
    // A stream may rightly be silent for hours, so a body that has begun has no time-out.
    if (!pool) this.pools.set(origin, (pool = new Pool(origin, { bodyTimeout: 0 })));
    return pool;
  }
}
