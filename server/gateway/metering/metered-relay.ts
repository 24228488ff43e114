import type { IncomingHttpHeaders } from 'node:http';
import { MINUTE } from '@/core/base/clock';
import { MAX_COST } from '@/core/checking/verification/verify-schemas';
import { ChargingRelay } from '../charging-relay';
import type { Controller } from '../relay';

/** How long the upstream's response is still read after its client has gone. */
const MAX_UNATTENDED_MS = 10 * MINUTE;

/**
 * Charges a call what the upstream says that it cost, in the header X-Keyward-Cost. A client cannot avoid that by leaving,
 * because the exchange with the upstream goes on until the cost is known.
 */
export class MeteredRelay extends ChargingRelay {
  /** Set once the client has gone, until the cost is known. */
  private unattended: NodeJS.Timeout | undefined;
  private isCostKnown = false;

  protected get hasClient(): boolean {
    return this.unattended === undefined;
  }

  override abort(reason: Error): void {
    if (this.isOver || this.unattended) return;
    const { request, outcome } = this.call;
    if (this.isCostKnown || !outcome.wasReached || !request.complete) return super.abort(reason);
    this.unattended = setTimeout(() => super.abort(reason), MAX_UNATTENDED_MS).unref();
    this.resume();
  }

  override onResponseStart(
    controller: Controller,
    status: number,
    headers: IncomingHttpHeaders,
    text?: string,
  ): void {
    if (this.hasClient) return super.onResponseStart(controller, status, headers, text);
    if (status < 200) return;
    this.status = status;
    this.rawHeaders = controller.rawHeaders;
    this.onFinalHeaders(status, headers);
    if (this.isCostKnown) super.abort(new Error('The client has gone.'));
  }

  override onResponseData(controller: Controller, chunk: Buffer): void {
    if (this.hasClient) super.onResponseData(controller, chunk);
  }

  override onResponseEnd(): void {
    if (this.hasClient) super.onResponseEnd();
    else this.finish();
  }

  protected override costIn({ 'x-keyward-cost': cost }: IncomingHttpHeaders): number | undefined {
    if (cost === undefined) return undefined;
    if (typeof cost === 'string' && /^\d+(\.\d+)?$/.test(cost.trim()))
      return Math.min(Math.ceil(Number(cost)), MAX_COST);
    this.warn('X-Keyward-Cost is not one number, so the reservation is charged');
    return undefined;
  }

  protected override onFinalHeaders(status: number, headers: IncomingHttpHeaders): void {
    this.isCostKnown = true;
    super.onFinalHeaders(status, headers);
  }

  protected override finish(): void {
    clearTimeout(this.unattended);
    super.finish();
  }

  protected warn(message: string): void {
    const { log, requestId } = this.exchange.context;
    log.warn({ api: this.call.api.slug, request: requestId }, message);
  }
}
