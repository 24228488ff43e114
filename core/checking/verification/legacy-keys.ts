import { LRUCache } from 'lru-cache';
import { MINUTE } from '@/core/base/clock';
import type { MaybePromise } from '@/core/base/maybe-promise';
import type { RuntimeParts } from '@/core/base/runtime-parts';
import {
  type Candidate,
  findCandidates,
  PLACEHOLDER_HASH,
  readUnused,
  type Unused,
} from './legacy-candidates';
import { SlowHashQueue } from './slow-hash-queue';
import type { KeyCache } from './key-cache';
import type { KeyRecord } from './key-record';

const MAX_WRONG_GUESSES = 10_000;

/**
 * What this node has learnt since the last import. An import replaces the whole object, so that reads in
 * progress cannot update the new state.
 */
class Known {
  unused: { reading: Promise<Unused>; until: number } | undefined;
  allUsed = false;
  readonly attempts = new Map<string, Promise<boolean>>();
  readonly wrong = new LRUCache<string, true>({ max: MAX_WRONG_GUESSES });
}

/**
 * Handles imported keys that have only a bcrypt, PBKDF2 or SHA-512 hash. The first time such a key is used, its SHA-256 is
 * stored.
 */
export class LegacyKeys {
  private readonly queue = new SlowHashQueue();
  private known = new Known();

  constructor(
    private readonly parts: RuntimeParts,
    private readonly keyCache: KeyCache,
  ) {
    keyCache.onImport(() => (this.known = new Known()));
  }

  /**
   * Returns the key that `lookup` finds by SHA-256 or, if there is none, the unused legacy key with this
   * plaintext.
   */
  orUnused(
    lookup: Promise<KeyRecord | null> | null,
    plaintext: string,
    hash: string,
  ): MaybePromise<KeyRecord | null> {
    const { allUsed, wrong } = this.known;
    if (this.keyCache.hasLease && (allUsed || wrong.has(hash))) return lookup;
    return Promise.resolve(lookup).then(async (record) => {
      if (record || !(await this.attempt(plaintext, hash))) return record;
      return this.keyCache.find(hash);
    });
  }

  /** For each of these plaintexts, the unused keys that it could be. A `tenantId` leaves out every other tenant's. */
  async candidates(
    plaintexts: string[],
    tenantId: string | null,
  ): Promise<(plaintext: string) => Candidate[]> {
    const unused = await this.unused(this.keyCache.hasLease ? this.known : new Known());
    return findCandidates(this.parts.sql, plaintexts, unused, tenantId);
  }

  /** Returns the candidate with this plaintext, waiting in the queue for as long as it takes. */
  match(plaintext: string, candidates: Candidate[]): Promise<Candidate | undefined> {
    return this.queue.match(plaintext, candidates, 'lookup');
  }

  /** Requests with the same plaintext share one attempt, which continues even if they stop waiting for it. */
  private attempt(plaintext: string, hash: string): Promise<boolean> {
    const known = this.keyCache.hasLease ? this.known : new Known();
    let attempt = known.attempts.get(hash);
    if (!attempt) {
      attempt = this.convert(plaintext, hash, known)
        .then((exists) => {
          if (exists) this.keyCache.forgetHash(hash);
          else known.wrong.set(hash, true);
          return exists;
        })
        .finally(() => known.attempts.delete(hash));
      known.attempts.set(hash, attempt);
    }
    return attempt;
  }

  /** Stores the SHA-256 on the matching legacy key, and returns whether a key now has this SHA-256. */
  private async convert(plaintext: string, hash: string, known: Known): Promise<boolean> {
    const { sql } = this.parts;
    const candidatesFor = await findCandidates(sql, [plaintext], await this.unused(known), null);
    // Read after the candidates: a key that is no longer among them has been converted by another node.
    if ((await sql('SELECT FROM api_keys WHERE hash = $1', [hash])).length > 0) return true;

    const key = await this.queue.match(plaintext, candidatesFor(plaintext), 'request');
    if (!key) return false;
    await sql(
      `UPDATE api_keys SET hash = $1
       WHERE id = $2 AND starts_with(hash, $3) AND NOT EXISTS (SELECT FROM api_keys WHERE hash = $1)`,
      [hash, key.id, PLACEHOLDER_HASH],
    );
    return true;
  }

  /**
   * A key's first use is not announced to other nodes, so each node checks every minute whether any unused
   * keys are left.
   */
  private unused(known: Known): Promise<Unused> {
    const now = this.parts.clock.monotonic();
    if (known.unused && now < known.unused.until) return known.unused.reading;
    const reading = readUnused(this.parts.sql).then(
      (unused) => {
        known.allUsed = unused.prefixLengths.length === 0 && !unused.hasSha512;
        // From now on only the cache is consulted, and it may have cached a key as unknown just before its
        // first use.
        if (known.allUsed) this.keyCache.forgetUnknown();
        return unused;
      },
      (error: unknown) => {
        known.unused = undefined;
        throw error;
      },
    );
    known.unused = { reading, until: now + MINUTE };
    return reading;
  }
}
