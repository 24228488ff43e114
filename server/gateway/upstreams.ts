import { setTimeout as sleep } from 'node:timers/promises';
import type { Dispatcher, Pool } from 'undici';
import type { GatewayApi } from '@/core/checking/verification/api-table';
import type { IpRange } from '@/core/checking/verification/ip-addresses';
import type { CheckingRuntime } from '@/core/runtime';
import { inBatch } from '../http/batch';
import { refusal } from '../http/refusals';
import type { HeaderList } from '../http/respond';
import type { Call, Admission } from './call';
import { ChargingRelay } from './charging-relay';
import { Exchange } from './exchange';
import { sendContinue } from './expect-continue';
import { DecompressingRelay } from './metering/decompressing-relay';
import { MeteredRelay } from './metering/metered-relay';
import { TokenRelay } from './metering/token-relay';
import { OpenExchanges } from './open-exchanges';
import { refuse } from './refuse';
import { forwardedHeaders, requestIdOf } from './request-headers';
import { upstreamPool } from './upstream-pool';
import { isWebSocket } from './websockets';

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];
const UNREADABLE_HEADERS = refusal('bad_gateway', 'This API is not set up correctly.');

/** The servers behind the gateway, and the requests that are on their way to them. */
export class Upstreams {
  private readonly pools = new Map<string, Pool>();
  private readonly open: OpenExchanges;

  constructor(
    private readonly runtime: CheckingRuntime,
    private readonly proxies: IpRange[],
  ) {
    this.open = new OpenExchanges(runtime);
  }

  /** `admission` is null for a call that needs no stored key. `ownHeaders` are added to the response. */
  forward(call: Call, admission: Admission | null, ownHeaders: HeaderList): void {
    const { request, api, path, query } = call;
    const { log } = this.runtime;
    if (request.socket.destroyed) return;
    if (!api.headers) {
      log.error({ api: api.slug }, 'upstream headers cannot be read, because KEYWARD_SECRET has changed');
      return refuse(call, UNREADABLE_HEADERS);
    }
    const requestId = requestIdOf(request, this.proxies);
    ownHeaders.push('x-request-id', requestId);
    const { 'content-length': length, 'transfer-encoding': encoding } = request.headers;
    const upgrade = isWebSocket(request);
    if (!upgrade && !admission?.body) sendContinue(call);
    const options = {
      method: request.method ?? 'GET',
      path: (api.basePath + path || '/') + query,
      headers: forwardedHeaders(call, admission, requestId),
      body: admission?.body ?? (!upgrade && (encoding ?? Number(length)) ? request : null),
      upgrade: upgrade ? 'websocket' : null,
      headersTimeout: api.timeoutMs,
    };
    const exchange = new Exchange(call, {
      facts: admission?.facts,
      ownHeaders,
      requestId,
      open: this.open,
      log,
    });
    const relay = relayFor(call, exchange, admission);
    const send = (): void => void this.poolFor(api).dispatch(options, relay);
    if (!options.body && !upgrade && SAFE_METHODS.includes(options.method)) exchange.resend = send;
    inBatch(send);
  }

  /** Sends the gateway's own request to an upstream. `body` is undefined if the response is not JSON. */
  async requestJson(
    api: GatewayApi,
    method: string,
    target: string,
    json?: object,
  ): Promise<{ status: number; body: unknown }> {
    const headers = new Map(api.headers);
    if (json) headers.set('content-type', ['content-type', 'application/json']);
    const { statusCode, body } = await this.poolFor(api).request({
      method,
      path: api.basePath + target,
      headers: [...headers.values()].flat(),
      body: json ? JSON.stringify(json) : null,
      headersTimeout: api.timeoutMs,
      bodyTimeout: api.timeoutMs,
    });
    return { status: statusCode, body: await body.json().catch(() => undefined) };
  }

  /** A metered response is still read after its client has gone. Returns whether all of those ended within `timeoutMs`. */
  async drain(timeoutMs: number): Promise<boolean> {
    const closing = Promise.allSettled(Array.from(this.pools.values(), (pool) => pool.close()));
    return Promise.race([closing.then(() => true), sleep(timeoutMs, false, { ref: false })]);
  }

  async close(): Promise<void> {
    this.open.closeAll();
    await Promise.all(Array.from(this.pools.values(), (pool) => pool.destroy()));
  }

  private poolFor({ origin }: GatewayApi): Pool {
    let pool = this.pools.get(origin);
    if (!pool) this.pools.set(origin, (pool = upstreamPool(origin)));
    return pool;
  }
}

function relayFor(call: Call, exchange: Exchange, admission: Admission | null): Dispatcher.DispatchHandler {
  if (!call.outcome.isMetered) return new ChargingRelay(call, exchange);
  if (call.api.meter === 'header') return new MeteredRelay(call, exchange);
  return new DecompressingRelay(new TokenRelay(call, exchange, admission?.hidesUsage ?? false));
}
