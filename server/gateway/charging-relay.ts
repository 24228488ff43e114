import type { IncomingHttpHeaders } from 'node:http';
import type { Duplex } from 'node:stream';
import { SECOND } from '@/core/base/clock';
import type { MaybePromise } from '@/core/base/maybe-promise';
import type { Call } from './call';
import { type Exchange, upstreamFailure } from './exchange';
import { type Controller, Relay } from './relay';

/** A response does not wait longer than this for a slow database. Its cost is still charged afterwards. */
const MAX_WAIT_MS = 2 * SECOND;
const MAX_WAITING_BYTES = 64 * 1024;

/**
 * Charges or refunds a call as its exchange with the upstream unfolds. When that changes the key's limits, the response
 * waits for it, so that the client's next request is checked against what is really left.
 */
export class ChargingRelay extends Relay {
  protected status: number | undefined;
  protected isOver = false;
  /** What has happened since the response began to wait. */
  private waiting: (() => void)[] | undefined;
  private waitingBytes = 0;
  private isPausedByClient = false;

  constructor(
    protected readonly call: Call,
    protected readonly exchange: Exchange,
  ) {
    super(exchange);
    call.outcome.begin();
  }

  override pause(): void {
    this.isPausedByClient = true;
    super.pause();
  }

  override resume(): void {
    this.isPausedByClient = false;
    if (!this.waiting) super.resume();
  }

  override onRequestStart(controller: Controller, context: unknown): void {
    this.upstream = controller;
    this.next.onRequestStart?.(this, context);
    if (!controller.aborted) this.call.outcome.noteReached();
  }

  override onRequestUpgrade(
    controller: Controller,
    status: number,
    headers: IncomingHttpHeaders,
    socket: Duplex,
  ): void {
    this.call.outcome.noteResponse();
    void this.call.outcome.charge(status, this.costIn?.(headers));
    super.onRequestUpgrade(controller, status, headers, socket);
    this.finish();
  }

  onResponseStart(controller: Controller, status: number, headers: IncomingHttpHeaders, text?: string): void {
    this.rawHeaders = controller.rawHeaders;
    if (status >= 200) {
      this.status = status;
      this.call.outcome.noteResponse();
      this.onFinalHeaders(status, headers);
    }
    if (this.waiting) this.waiting.push(() => this.next.onResponseStart?.(this, status, headers, text));
    else this.next.onResponseStart?.(this, status, headers, text);
  }

  onResponseData(controller: Controller, chunk: Buffer): void {
    if (!this.waiting) return this.next.onResponseData?.(this, chunk);
    this.waiting.push(() => this.next.onResponseData?.(this, chunk));
    this.waitingBytes += chunk.length;
    if (this.waitingBytes > MAX_WAITING_BYTES) controller.pause();
  }

  onResponseEnd(): void {
    if (this.waiting) this.waiting.push(() => this.next.onResponseEnd?.(this, {}));
    else this.next.onResponseEnd?.(this, {});
    this.finish();
  }

  onResponseError(_controller: Controller, error: Error): void {
    // The exchange does not know yet of a response that is being held back.
    if (this.status !== undefined) this.exchange.resend = undefined;
    if (this.exchange.willResend(error)) return this.next.onResponseError?.(this, error);
    const status = this.status ?? (this.exchange.isClosed ? undefined : upstreamFailure(error).status);
    this.waitFor(this.call.outcome.charge(status, this.costSoFar?.()), true);
    if (this.waiting) this.waiting.push(() => this.next.onResponseError?.(this, error));
    else this.next.onResponseError?.(this, error);
    this.finish();
  }

  /** These three are for a meter to override. */
  protected costIn?(headers: IncomingHttpHeaders): number | undefined;

  protected costSoFar?(): number | undefined;

  protected onFinalHeaders(status: number, headers: IncomingHttpHeaders): void {
    this.waitFor(this.call.outcome.charge(status, this.costIn?.(headers)), true);
  }

  /** Holds back all that follows until `charging` is done. */
  protected waitFor(charging: MaybePromise<void>, updatesHeaders: boolean): void {
    if (!charging) return;
    const waiting = (this.waiting = [] as (() => void)[]);
    const proceed = (): void => {
      if (this.waiting !== waiting) return;
      clearTimeout(timer);
      this.waiting = undefined;
      try {
        for (const step of waiting) if (!this.exchange.isClosed) step();
      } catch (error) {
        // Node refuses to send some headers. undici would have turned that into a failure too.
        this.exchange.close(upstreamFailure(error));
      }
      if (!this.isPausedByClient && !this.isOver) super.resume();
    };
    const timer = setTimeout(proceed, MAX_WAIT_MS);
    const { ownHeaders } = this.exchange.context;
    void charging
      .then(() => (updatesHeaders ? this.call.outcome.updateLimits(ownHeaders) : undefined))
      .then(proceed);
  }

  protected finish(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.call.outcome.end();
  }
}
