import type { IncomingMessage, ServerResponse } from 'node:http';
import { Pool } from 'undici';
import type { Route } from '@/core/apis/api-table';
import { publicError } from '@/core/public-error';
import type { Runtime } from '@/core/runtime';
import type { AddressRange } from '@/core/verification/addresses';
import { normalizePath } from '@/core/verification/request-path';
import { fromDatabase, verify, type VerifyRequest } from '@/core/verification/verify';
import type { Listener } from '../http/listener';
import { type Refusal, refusal, refusalFor, refusalForFailure } from '../http/refusals';
import { clientAddress, keyOf } from '../http/request-facts';
import { limitHeaders } from '../http/verdict-headers';
import { answerPreflight, isPreflight, refuseWithCors } from './cors';
import { Exchange } from './exchange';
import { OpenExchanges } from './open-exchanges';
import { forwardedHeaders, requestIdOf } from './request-headers';
import { isWebSocket, responseOn } from './websockets';

const BAD_PATH = refusal('bad_request', 'The path is malformed, or hides a dot segment.');
const NO_API = refusal('not_found', 'No API is served at this address.');
const UNREADABLE_HEADERS = refusal('bad_gateway', 'This API is not set up correctly.');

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
      void this.handle(request, response);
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

  private async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { runtime } = this;
    let route: Route | undefined;
    const refuse = (reason: Refusal): void => refuseWithCors(request, response, route, reason);
    try {
      const url = request.url ?? '';
      const queryStart = url.includes('?') ? url.indexOf('?') : url.length;
      const path = url.startsWith('/') ? normalizePath(url.slice(0, queryStart)) : null;
      if (path === null) return refuse(BAD_PATH);

      const table = runtime.apiCache.table();
      route = (table instanceof Promise ? await fromDatabase(runtime, table) : table).route(
        request.headers.host,
        path,
      );
      if (!route) return refuse(NO_API);
      if (isPreflight(request)) return answerPreflight(request, response, route);

      const key = keyOf(request);
      if (key === undefined) return refuse(refusalFor(null, {}));
      const facts: VerifyRequest = {
        key,
        purpose: 'traffic',
        method: request.method,
        path: path.slice(route.mountPath.length),
        api: route.slug,
        ip: clientAddress(request, this.proxies),
        referer: request.headers.referer,
      };
      const verdict = await verify(runtime, facts);
      if (verdict.code !== 'VALID') return refuse(refusalFor(verdict, facts));
      if (!route.headers) {
        runtime.log.error(
          { api: route.slug },
          'upstream headers cannot be read, because KEYWARD_SECRET has changed',
        );
        return refuse(UNREADABLE_HEADERS);
      }
      if (request.socket.destroyed) return;

      const requestId = requestIdOf(request, this.proxies);
      const ownHeaders = limitHeaders(verdict);
      ownHeaders.push('x-request-id', requestId);
      const { 'content-length': length, 'transfer-encoding': encoding, expect } = request.headers;
      const upgrade = isWebSocket(request);
      if (expect && !upgrade) response.writeContinue();
      this.poolFor(route.origin).dispatch(
        {
          method: request.method ?? 'GET',
          path: (route.basePath + (facts.path ?? '') || '/') + url.slice(queryStart),
          headers: forwardedHeaders(request, route, {
            facts,
            key: verdict.key,
            requestId,
            proxies: this.proxies,
          }),
          body: !upgrade && (encoding ?? Number(length)) ? request : null,
          upgrade: upgrade ? 'websocket' : null,
          headersTimeout: route.timeoutMs,
        },
        new Exchange(request, response, { route, facts, ownHeaders, open: this.open, log: runtime.log }),
      );
    } catch (error) {
      refuse(refusalForFailure(publicError(error, runtime.log)));
    }
  }

  private poolFor(origin: string): Pool {
    let pool = this.pools.get(origin);
    // A stream may rightly be silent for hours, so a body that has begun has no time-out.
    if (!pool) this.pools.set(origin, (pool = new Pool(origin, { bodyTimeout: 0 })));
    return pool;
  }
}
