import { SECOND } from '@/core/base/clock';
import { andThen, orElse } from '@/core/base/maybe-promise';
import { publicError } from '@/core/base/public-error';
import { isPublic } from '@/core/checking/verification/verdict';
import { verify } from '@/core/checking/verification/verify';
import type { CheckingRuntime } from '@/core/runtime';
import { refusal, refusalFor, refusalForFailure } from '../http/refusals';
import type { Exchange } from './exchange';

const STOPPING = refusal('unavailable', 'The gateway is stopping.');

/**
 * The requests and streams in progress. Their keys are verified again after every change, and once a second to catch
 * expiry. An exchange is closed when its key would be refused or can no longer be checked.
 */
export class OpenExchanges {
  /**
   * This is an array because a Set's discarded hash tables keep finished requests in memory until a full garbage
   * collection.
   */
  private readonly exchanges: Exchange[] = [];
  private readonly timer = setInterval(() => this.recheck(), SECOND).unref();

  constructor(private readonly runtime: CheckingRuntime) {
    // The recheck is deferred until the lease has been renewed and every cache has applied the change.
    runtime.keyCache.onChange(() => queueMicrotask(() => this.recheck()));
  }

  add(exchange: Exchange): void {
    exchange.position = this.exchanges.push(exchange) - 1;
  }

  delete(exchange: Exchange): void {
    if (exchange.position === -1) return;
    const last = this.exchanges.pop();
    if (last && last !== exchange) this.exchanges[(last.position = exchange.position)] = last;
    exchange.position = -1;
  }

  closeAll(): void {
    clearInterval(this.timer);
    for (const exchange of [...this.exchanges]) exchange.close(STOPPING);
  }

  private recheck(): void {
    for (const exchange of [...this.exchanges]) {
      const { facts } = exchange.context;
      if (!facts) continue;

      orElse(
        () =>
          andThen(verify(this.runtime, { ...facts, route: undefined, purpose: 'recheck' }), (verdict) => {
            if (verdict.code !== 'VALID' && !isPublic(verdict)) exchange.close(refusalFor(verdict, facts));
          }),
        (error: unknown) => exchange.close(refusalForFailure(publicError(error, this.runtime.log))),
      );
    }
  }
}
