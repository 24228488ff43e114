import type { MaybePromise } from '@/core/base/maybe-promise';
import type { CheckingRuntime } from '@/core/runtime';
import type { RedisFacts } from './limits/redis/redis-facts';
import { type CreditsOnHand, prepareWithdrawal } from './limits/withdrawals';
import type { Verdict } from './verification/verdict';
import { verify } from './verification/verify';
import type { VerifyRequest } from './verification/verify-request';

export interface RedisStatus extends Partial<RedisFacts> {
  failure: string | null;
  cause: string | null;
}

/**
 * What operations need from the process that checks keys. The dashboard runs in another process, and must not count
 * limits or usage by itself, so every argument and result has to survive being sent as JSON.
 */
export interface Checker {
  verify(request: VerifyRequest): MaybePromise<Verdict>;
  /** Writes every request that was checked so far to the database, where it may not be rolled up yet. */
  writeUsage(): Promise<void>;
  /** Brings the usage tables up to date with every request that was checked so far. */
  flushUsage(): Promise<void>;
  /**
   * Stops every node from spending `amount` of an owner's credits, if that many are available. Call it under the owner's row
   * lock, before writing the withdrawal.
   */
  prepareWithdrawal(ownerId: string, amount: number): Promise<CreditsOnHand>;
  /** Tries Redis as a request would. Null if limits are counted in memory. */
  inspectRedis(): Promise<RedisStatus | null>;
}

/** The checker of this process. */
export function localChecker(runtime: () => CheckingRuntime): Checker {
  return {
    verify: (request) => verify(runtime(), request),
    writeUsage: () => runtime().usage.write(),
    flushUsage: () => runtime().usage.flush(),
    prepareWithdrawal: (ownerId, amount) => prepareWithdrawal(runtime(), ownerId, amount),
    async inspectRedis() {
      const { redis } = runtime();
      if (!redis) return null;
      const [facts] = await Promise.all([redis.inspect().catch(() => ({})), redis.probe()]);
      const { failure } = redis.health;
      return { failure: failure?.message ?? null, cause: failure?.cause ?? null, ...facts };
    },
  };
}
