import type { ServerResponse } from 'node:http';
import type { MaybePromise } from '@/core/base/maybe-promise';
import { ownerOf } from '@/core/checking/metering/apis/check-sample';
import type { RouteMatch } from '@/core/checking/routes/route-match';
import type { GatewayApi } from '@/core/checking/verification/api-table';
import type { VerdictWithCharge } from '@/core/checking/verification/verify';
import type { CheckingRuntime } from '@/core/runtime';
import type { HeaderList } from '../http/respond';
import { limitHeaders } from '../http/verdict-headers';

/** The status that nginx and others log when a client leaves before the response begins. */
const CLIENT_LEFT = 499;
const LOWEST_REFUNDED_STATUS = { unreached: Infinity, server_errors: 500, errors: 400 };

/**
 * Follows one call to its end: what it is charged, what the request log says of it, and how it counts for its API. The call
 * is over when its response has closed and all that was started with `begin` has ended.
 */
export class Outcome {
  match: RouteMatch | null = null;
  wasReached = false;
  private verdict: VerdictWithCharge | undefined;
  /** The response and the check of its key, to begin with. */
  private unfinished = 2;
  private isForwarded = false;

  private isCharged = false;
  private latencyMs: number | null = null;
  private status = CLIENT_LEFT;
  private durationMs = 0;

  constructor(
    private readonly runtime: CheckingRuntime,
    private readonly api: GatewayApi,
    private readonly response: ServerResponse,
    private readonly arrivedAt: number,
  ) {
    if (response.closed) this.onClose();
    else response.once('close', () => this.onClose());
  }

  /** Whether units are held until the upstream's response names the cost. */
  get isMetered(): boolean {
    return this.verdict?.openCharge?.isReserved === true;
  }

  noteVerdict(verdict: VerdictWithCharge): void {
    this.verdict = verdict;
  }

  /** The request is on its way to the upstream. Call `charge`, and then `end` when nothing more will come from there. */
  begin(): void {
    this.isForwarded = true;
    this.unfinished++;
  }

  end(): void {
    if (this.unfinished === 1 && !this.isForwarded) {
      // The call was answered without forwarding it, by a profile or with an error.
      this.wasReached ||= this.status < 400;
      void this.charge(undefined);
    }
    if (--this.unfinished === 0) this.record();
  }

  /** The request is being written to a connection to the upstream. */
  noteReached(): void {
    this.wasReached = true;
    if (this.api.refund === 'unreached' && !this.isMetered) void this.charge(undefined);
  }

  noteResponse(): void {
    this.latencyMs = performance.now() - this.arrivedAt;
  }

  isRefunded(status: number | undefined): boolean {
    return !this.wasReached || (status ?? 0) >= LOWEST_REFUNDED_STATUS[this.api.refund];
  }

  /**
   * Decides what the call costs, unless that is already decided. `status` is undefined if the upstream neither answered nor
   * failed. It returns a promise only if the key's limits change, and never fails.
   */
  charge(status: number | undefined, reportedCost?: number): MaybePromise<void> {
    const open = this.verdict?.openCharge;
    if (!open || this.isCharged) return;
    this.isCharged = true;
    const isRefunded = this.isRefunded(status);
    if (!isRefunded && !open.isReserved) return open.keep();
    this.unfinished++;
    return Promise.resolve(isRefunded ? open.refund() : open.settle(reportedCost))
      .catch((error: unknown) =>
        this.runtime.log.error({ err: error, api: this.api.slug }, 'a request’s cost could not be settled'),
      )
      .then(() => this.end());
  }

  /** Corrects the limits in the gateway's own response headers, after `charge` has changed them. */
  async updateLimits(headers: HeaderList): Promise<void> {
    const { verdict } = this;
    const status = await verdict?.openCharge?.status().catch(() => undefined);
    if (!status || !verdict?.key) return;
    const { quota, credits, budget } = status;
    const current = limitHeaders({ ...verdict, quota, credits, budget });
    for (let at = 0; at < current.length; at += 2) {
      const place = headers.indexOf(current[at] ?? '');
      if (place !== -1) headers[place + 1] = current[at + 1] ?? '';
    }
  }

  private onClose(): void {
    if (this.response.headersSent) this.status = this.response.statusCode;
    this.durationMs = performance.now() - this.arrivedAt;
    this.end();
  }

  private record(): void {
    const { status, match, runtime } = this;
    const { key, openCharge } = this.verdict ?? {};
    openCharge?.log(status, this.durationMs);
    const sample = {
      api: this.api.slug,
      route: match?.name ?? null,
      tenantId: key?.tenantId ?? null,
      ownerId: ownerOf(key),
      status,
      refused: !this.isForwarded && status >= 400 && ![CLIENT_LEFT, 502, 504].includes(status),
      latencyMs: this.latencyMs,
      units: openCharge?.units ?? 0,
    };
    runtime.usage.apis.record(sample, runtime.clock.now());
  }
}
