import type { IncomingHttpHeaders } from 'node:http';
import type { Transform } from 'node:stream';
import zlib from 'node:zlib';
import { type Controller, Relay } from '../relay';

/** A body may be empty although it names an encoding, as the response to HEAD is. */
const LENIENT = { finishFlush: zlib.constants.Z_SYNC_FLUSH };

const DECODERS = new Map<string, () => Transform>([
  ['gzip', () => zlib.createGunzip(LENIENT)],
  ['x-gzip', () => zlib.createGunzip(LENIENT)],
  ['deflate', () => zlib.createInflate(LENIENT)],
  ['br', () => zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH })],
]);

/** The gateway asks for a response that is not compressed, so that it can read it. This is for upstreams that ignore that. */
export class DecompressingRelay extends Relay {
  private decoder: Transform | undefined;
  private upstreamIsDone = false;

  override abort(reason: Error): void {
    if (this.upstreamIsDone) this.onResponseError(this, reason);
    else super.abort(reason);
  }

  override pause(): void {
    if (this.decoder) this.decoder.pause();
    else super.pause();
  }

  override resume(): void {
    if (this.decoder) this.decoder.resume();
    else super.resume();
  }

  onResponseStart(controller: Controller, status: number, headers: IncomingHttpHeaders, text?: string): void {
    this.rawHeaders = controller.rawHeaders;
    const { 'content-encoding': encoding, ...others } = headers;
    this.decoder = status >= 200 ? DECODERS.get(String(encoding).trim().toLowerCase())?.() : undefined;
    if (!this.decoder) return this.next.onResponseStart?.(this, status, headers, text);
    this.decoder
      .on('data', (chunk: Buffer) => this.next.onResponseData?.(this, chunk))
      .on('drain', () => controller.resume())
      .on('end', () => this.next.onResponseEnd?.(this, {}))
      .on('error', (error) =>
        this.upstreamIsDone ? this.next.onResponseError?.(this, error) : super.abort(error),
      );
    this.dropHeaders(['content-encoding', 'content-length']);
    this.next.onResponseStart?.(this, status, { ...others, 'content-length': undefined }, text);
  }

  onResponseData(controller: Controller, chunk: Buffer): void {
    if (!this.decoder) this.next.onResponseData?.(this, chunk);
    else if (!this.decoder.write(chunk)) controller.pause();
  }

  onResponseEnd(): void {
    if (!this.decoder) return this.next.onResponseEnd?.(this, {});
    this.upstreamIsDone = true;
    this.decoder.end();
  }

  onResponseError(_controller: Controller, error: Error): void {
    this.decoder?.removeAllListeners('data').destroy();
    this.next.onResponseError?.(this, error);
  }
}
