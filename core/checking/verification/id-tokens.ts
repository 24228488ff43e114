import { andThen, type MaybePromise } from '@/core/base/maybe-promise';
import { sha256 } from '@/core/base/tokens';
import type { KeyCache } from './key-cache';
import type { KeyRecord } from './key-record';

// Laravel Sanctum hands out `12|secret`, stores the SHA-256 of the secret, and accepts the secret with or without
// its id. Such a key is stored with that hash and the prefix `12|`. No other key can have an id put before it,
// because the id must be the key's whole prefix.

/** Laravel numbers its tokens, or gives them UUIDs or ULIDs. */
const ID_TOKEN = /^([\da-z-]{1,36}\|)([^|]*)$/i;

/** Whether a key's prefix is the `12|` of a token such as `12|secret`. */
export function isTokenId(prefix: string): boolean {
  return ID_TOKEN.exec(prefix)?.[2] === '';
}

interface IdToken {
  prefix: string;
  hash: string;
}

export function splitIdToken(plaintext: string): { prefix: string; secret: string } | undefined {
  if (!plaintext.includes('|')) return undefined;
  const [, prefix, secret] = ID_TOKEN.exec(plaintext) ?? [];
  return prefix && secret ? { prefix, secret } : undefined;
}

/** How this plaintext would be stored if it were a token with an id. */
export function asIdToken(plaintext: string): IdToken | undefined {
  const parts = splitIdToken(plaintext);
  return parts && { prefix: parts.prefix, hash: sha256(parts.secret) };
}

export class IdTokens {
  /**
   * The cached keys whose whole token is known not to be another key. The cache remembers too few unknown hashes to
   * answer that for every busy token.
   */
  private confirmed = new WeakSet<KeyRecord>();

  constructor(private readonly keyCache: KeyCache) {
    keyCache.onImport(() => (this.confirmed = new WeakSet()));
  }

  /** A key that was imported as the whole token comes first, so that no later import can take its place. */
  find(
    { prefix, hash }: IdToken,
    findWhole: () => MaybePromise<KeyRecord | null>,
  ): MaybePromise<KeyRecord | null> {
    const { keyCache, confirmed } = this;
    const cached = keyCache.peek(hash);
    if (cached?.prefix === prefix && confirmed.has(cached)) return cached;
    return andThen(
      findWhole(),
      (whole) =>
        whole ??
        andThen(keyCache.find(hash), (key) => {
          if (key?.prefix !== prefix) return null;
          confirmed.add(key);
          return key;
        }),
    );
  }
}
