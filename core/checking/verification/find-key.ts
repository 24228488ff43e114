import type { MaybePromise } from '@/core/base/maybe-promise';
import { sha256 } from '@/core/base/tokens';
import type { CheckingRuntime } from '@/core/runtime';
import type { KeyRecord } from './key-record';

export type KeyFinder = Pick<CheckingRuntime, 'keyCache' | 'bcryptKeys'>;

/** Finds the key with this plaintext. Returns a promise only when the database must be queried. */
export function findKey(finder: KeyFinder, plaintext: string): MaybePromise<KeyRecord | null> {
  const hash = sha256(plaintext);
  const found = finder.keyCache.find(hash);
  return found === null || found instanceof Promise
    ? finder.bcryptKeys.orUnused(found, plaintext, hash)
    : found;
}
