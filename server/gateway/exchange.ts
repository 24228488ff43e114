import type { Duplex } from 'node:stream';
import { type Dispatcher, errors } from 'undici';
import type { VerifyRequest } from '@/core/checking/verification/verify-request';
import type { Logger } from '@/core/runtime';
import { inBatch } from '../http/batch';
import { type HttpRefusal, refusal } from '../http/refusals';
import { endInOneWrite, type HeaderList } from '../http/respond';
import { errorCode } from '../start-error';
import type { Call } from './call';
import { addCorsHeaders } from './cors';
import { EndpointEvent } from './endpoint-event';
import { addKeySubprotocol } from './key-removal';
import { publicUrl } from './public-urls';
import { refuse } from './refuse';
import { returnedHeaders } from './response-headers';
import { reasonPhrase, sendInterim } from './status-lines';
import { tunnel } from './websockets';

const NOTHING = Buffer.alloc(0);
/** Above this many bytes, copying a body into a string costs more than it saves. */
const SHORT_BODY = 8192;
const TIMEOUTS = ['UND_ERR_HEADERS_TIMEOUT', 'UND_ERR_CONNECT_TIMEOUT'];

const HUNG_UP = ['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE'];

export function upstreamFailure(error: unknown, headers?: HeaderList): HttpRefusal {
  return TIMEOUTS.includes(errorCode(error) ?? '')
    ? refusal('gateway_timeout', 'The API did not answer in time.', headers)
    : refusal('bad_gateway', 'The API could not be reached.', headers);
}

type Controller = Dispatcher.DispatchController;

interface ExchangeContext {
  /** The details to verify again while the exchange is open. Undefined if the call needed no stored key. */
  facts: VerifyRequest | undefined;
  requestId: string;
  /** The headers that the gateway adds to the response. */
  ownHeaders: HeaderList;
  open: { add(exchange: Exchange): void; delete(exchange: Exchange): void };
  log: Logger;
}

/** One request on its way to the upstream and back. Each chunk is passed on as it comes, at the client's pace. */
export class Exchange implements Dispatcher.DispatchHandler {
  /** Its index in the list of open exchanges, or -1 if it is not in the list. */
  position = -1;
  /** Retries the request. It is set only while a retry is safe. */
  resend: (() => void) | undefined;
  private controller: Controller | undefined;
  private upstreamIsDone = false;
  private closed = false;
  private length = NaN;
  /** A body that came in one piece, which is sent along with its headers. */
  private wholeBody: Buffer | undefined;
  private hasNoBody = false;
  private endpointEvent: EndpointEvent | undefined;

  constructor(
    private readonly call: Call,
    readonly context: ExchangeContext,
  ) {
    context.open.add(this);
    call.response.on('close', () => this.release());
  }

  get isClosed(): boolean {
    return this.closed;
  }

  /** Ends the exchange early. It sends `reason` if the response has not begun, and otherwise closes the connection. */
  close(reason: HttpRefusal): void {
    const { request, response } = this.call;
    // A client that has lost its access must not go on uploading.
    if (!request.complete) response.shouldKeepAlive = false;
    this.fail(reason);
  }

  onRequestStart(controller: Controller): void {
    this.controller = controller;
    if (this.closed) this.abortUpstream();
  }

  onResponseStart(controller: Controller, status: number, _headers: unknown, statusText = ''): void {
    this.resend = undefined;
    const { call } = this;
    const raw = rawHeadersOf(controller);
    if (status < 200) return sendInterim(call, status, returnedHeaders(call, raw, []).headers);
    const { request, response, api } = call;
    const { headers, length, type, hasCors } = returnedHeaders(call, raw, this.context.ownHeaders);
    if (!hasCors) addCorsHeaders(headers, request, api);
    // Content-Length goes last, because Node re-encodes a Content-Disposition that comes after it.
    if (length !== undefined) headers.push('content-length', length);
    response.writeHead(status, reasonPhrase(statusText), headers);
    this.length = Number(length);
    this.hasNoBody = status === 204 || status === 304;
    if (length !== undefined) return;
    // Send a stream's headers now, since its first chunk may come much later.
    response.write(NOTHING);
    if (request.method === 'GET' && /^text\/event-stream/i.test(type ?? ''))
      this.endpointEvent = new EndpointEvent((url) => publicUrl(call, url));
  }

  onResponseData(controller: Controller, received: Buffer): void {
    const chunk = this.endpointEvent?.pass(received) ?? received;
    if (this.endpointEvent?.isOver) this.endpointEvent = undefined;
    if (chunk.length === this.length) this.wholeBody = chunk;
    if (this.wholeBody ?? this.call.response.write(chunk)) return;
    controller.pause();
    this.call.response.once('drain', () => controller.resume());
  }

  onResponseEnd(): void {
    this.upstreamIsDone = true;
    const { response } = this.call;
    const body = this.wholeBody;
    if (this.endpointEvent) response.write(this.endpointEvent.rest());
    inBatch(() =>
      body && body.length <= SHORT_BODY
        ? endInOneWrite(response, body.toString('latin1'), 'latin1')
        : response.end(body),
    );
  }

  onRequestUpgrade(controller: Controller, _status: number, _headers: unknown, upstream: Duplex): void {
    this.upstreamIsDone = true;
    const { headers } = returnedHeaders(this.call, rawHeadersOf(controller), this.context.ownHeaders);
    addKeySubprotocol(headers, this.call);
    tunnel(this.call.response, upstream, headers);
  }

  /** An upstream may close an idle connection just as it is used again, and undici never retries. */
  willResend(error: Error): boolean {
    return this.resend !== undefined && !this.closed && HUNG_UP.includes(errorCode(error) ?? '');
  }

  onResponseError(_controller: unknown, error: Error): void {
    const resend = this.willResend(error) && this.resend;
    this.resend = undefined;
    if (resend) return inBatch(resend);
    this.upstreamIsDone = true;
    if (this.closed) return;
    // undici reports a missing body if there is a Content-Length, but on a 304 that describes the cached body.
    if (this.hasNoBody) return this.onResponseEnd();
    const { requestId, ownHeaders, log } = this.context;
    log.warn(
      { api: this.call.api.slug, cause: errorCode(error) ?? error.name, request: requestId },
      'the upstream failed',
    );
    this.fail(upstreamFailure(error, ownHeaders));
  }

  private fail(reason: HttpRefusal): void {
    if (this.closed) return;
    this.release();
    if (this.call.response.headersSent) this.call.response.destroy();
    else refuse(this.call, reason);
  }

  private release(): void {
    this.closed = true;
    this.context.open.delete(this);
    if (!this.upstreamIsDone) this.abortUpstream();
  }

  private abortUpstream(): void {
    this.controller?.abort(new errors.RequestAbortedError());
  }
}

/** The parsed headers that undici passes to a handler have lost their case and order, so the raw ones are used. */
function rawHeadersOf({ rawHeaders }: Controller): Buffer[] {
  // The pools speak only HTTP/1.1, for which undici gives names and values in turn, as bytes.
  return rawHeaders as Buffer[];
}
