import type { IncomingHttpHeaders } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Dispatcher } from 'undici';

export type Controller = Dispatcher.DispatchController;

/**
 * Stands between undici and the handler of a response, and passes everything on. To that handler it is the controller, so
 * a subclass can change what travels in either direction.
 */
export abstract class Relay implements Dispatcher.DispatchHandler, Controller {
  rawHeaders: Controller['rawHeaders'] = null;
  /** Undefined until there is a connection. */
  protected upstream: Controller | undefined;

  constructor(protected readonly next: Dispatcher.DispatchHandler) {}

  get aborted(): boolean {
    return this.upstream?.aborted ?? false;
  }

  get paused(): boolean {
    return this.upstream?.paused ?? false;
  }

  get reason(): Error | null {
    return this.upstream?.reason ?? null;
  }

  abort(reason: Error): void {
    this.upstream?.abort(reason);
  }

  pause(): void {
    this.upstream?.pause();
  }

  resume(): void {
    this.upstream?.resume();
  }

  onRequestStart(controller: Controller, context: unknown): void {
    this.upstream = controller;
    this.next.onRequestStart?.(this, context);
  }

  onRequestUpgrade(
    controller: Controller,
    status: number,
    headers: IncomingHttpHeaders,
    socket: Duplex,
  ): void {
    this.rawHeaders = controller.rawHeaders;
    this.next.onRequestUpgrade?.(this, status, headers, socket);
  }

  abstract onResponseStart(
    controller: Controller,
    status: number,
    headers: IncomingHttpHeaders,
    text?: string,
  ): void;
  abstract onResponseData(controller: Controller, chunk: Buffer): void;
  abstract onResponseEnd(): void;
  abstract onResponseError(controller: Controller, error: Error): void;

  /** Leaves headers out of those that are passed on. `names` are in lower case. */
  protected dropHeaders(names: readonly string[]): void {
    const raw = this.rawHeaders as Buffer[];
    this.rawHeaders = raw.filter(
      (_, at) => !names.includes(raw[at - (at % 2)]?.toString('latin1').toLowerCase() ?? ''),
    );
  }
}
