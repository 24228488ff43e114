import type { IncomingHttpHeaders } from 'node:http';
import type { Call } from '../call';
import type { Exchange } from '../exchange';
import type { Controller } from '../relay';
import { MeteredRelay } from './metered-relay';
import { UsageReader } from './usage-reader';

/** Charges a call the tokens that its response reports. Each chunk is read as it passes. */
export class TokenRelay extends MeteredRelay {
  private reader: UsageReader | undefined;
  /** How many bytes the response has left, if it has a Content-Length. */
  private bytesLeft = NaN;

  /** `hidesUsage` is true if the gateway asked for a stream's usage, and the client did not. */
  constructor(
    call: Call,
    exchange: Exchange,
    private readonly hidesUsage: boolean,
  ) {
    super(call, exchange);
  }

  override onResponseData(controller: Controller, chunk: Buffer): void {
    const passed = this.reader ? this.reader.read(chunk) : chunk;
    if (this.reader?.hasLostData) return controller.abort(new Error('An event is too large.'));
    this.bytesLeft -= chunk.length;
    // With this chunk the client would have the whole response, and might send its next request.
    if (this.bytesLeft === 0) this.settle();
    if (passed.length > 0) super.onResponseData(controller, passed);
  }

  override onResponseEnd(): void {
    const rest = this.reader?.end();
    if (rest?.length && this.upstream) super.onResponseData(this.upstream, rest);
    this.settle();
    super.onResponseEnd();
  }

  protected override costIn(): undefined {
    return undefined;
  }

  protected override costSoFar(): number | undefined {
    return this.reader?.tokens;
  }

  protected override onFinalHeaders(status: number, headers: IncomingHttpHeaders): void {
    if (this.call.outcome.isRefunded(status)) return super.onFinalHeaders(status, headers);
    this.reader = new UsageReader(String(headers['content-type']), this.hidesUsage && status === 200);
    if (this.reader.changesBody) this.dropHeaders(['content-length']);
    else this.bytesLeft = Number(headers['content-length']);
  }

  private settle(): void {
    if (this.bytesLeft === 0) this.reader?.end();
    this.waitFor(this.call.outcome.charge(this.status, this.reader?.tokens), false);
  }
}
