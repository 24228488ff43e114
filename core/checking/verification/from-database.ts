import type { MaybePromise } from '@/core/base/maybe-promise';
import { publicError, unavailable } from '@/core/base/public-error';
import type { CheckingRuntime } from '@/core/runtime';

const DATABASE_DEADLINE_MS = 3000;

/** A database that hangs gets the same prompt 503 as one that is down. */
export function fromDatabase<Value>(
  { log }: Pick<CheckingRuntime, 'log'>,
  reading: MaybePromise<Value>,
): MaybePromise<Value> {
  if (!(reading instanceof Promise)) return reading;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(unavailable()), DATABASE_DEADLINE_MS);
    reading
      .then(resolve, (error: unknown) => reject(publicError(error, log)))
      .finally(() => clearTimeout(timer));
  });
}
