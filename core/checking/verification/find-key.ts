import type { MaybePromise } from '@/core/base/maybe-promise';
import { sha256 } from '@/core/base/tokens';
import type { CheckingRuntime } from '@/core/runtime';
import { asIdToken } from './id-tokens';
import type { KeyRecord } from './key-record';

export type KeyFinder = Pick<CheckingRuntime, 'keyCache' | 'legacyKeys' | 'idTokens'>;

/** Finds the key with this plaintext. Returns a promise only when the database must be queried. */
export function findKey(finder: KeyFinder, plaintext: string): MaybePromise<KeyRecord | null> {
  const token = asIdToken(plaintext);
  return token
    ? finder.idTokens.find(token, () => findWhole(finder, plaintext))
    : findWhole(finder, plaintext);
}

function findWhole(finder: KeyFinder, plaintext: string): MaybePromise<KeyRecord | null> {
  const hash = sha256(plaintext);
  const found = finder.keyCache.find(hash);
  return found === null || found instanceof Promise
    ? finder.legacyKeys.orUnused(found, plaintext, hash)
    : found;
}
