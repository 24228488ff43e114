import type { MaybePromise } from '../maybe-promise';
import type { Runtime } from '../runtime';
import { sha256 } from '../tokens';
import type { KeyRecord } from './key-record';

export type KeyFinder = Pick<Runtime, 'keyCache' | 'bcryptKeys'>;

/** The key with this plaintext. It is a promise only when the database must be asked. */
export function findKey({ keyCache }: KeyFinder, plaintext: string): MaybePromise<KeyRecord | null> {
  return keyCache.find(sha256(plaintext));
}
