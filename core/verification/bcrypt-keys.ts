import { availableParallelism } from 'node:os';
import { verify } from '@node-rs/bcrypt';
import { LRUCache } from 'lru-cache';
import { MINUTE } from '../clock';
import { KeywardError } from '../errors';
import type { MaybePromise } from '../maybe-promise';
import type { RuntimeParts } from '../runtime-parts';
import { type Candidate, findCandidates, STAND_IN, unusedPrefixLengths } from './bcrypt-candidates';
import { FairQueue } from './fair-queue';
import type { KeyCache } from './key-cache';
import type { KeyRecord } from './key-record';

/** This leaves a core to the server, and half of libuv's four threads to passwords, files and DNS. */
const THREADS = availableParallelism() > 2 ? 2 : 1;
const MOST_WAITING = { forOnePrefix: 8, inAll: 1000 };
const MOST_WRONG_GUESSES = 10_000;

/** What this node has learnt since the last import. It is replaced whole, which disowns the reads under way. */
class Knowledge {
  lengths: { reading: Promise<number[]>; until: number } | undefined;
  allUsed = false;
  readonly attempts = new Map<string, Promise<boolean>>();
  readonly wrong = new LRUCache<string, true>({ max: MOST_WRONG_GUESSES });
}

/** Imported keys of which only a bcrypt hash is known. The first use of one stores its SHA-256. */
export class BcryptKeys {
  private readonly queue = new FairQueue(THREADS);
  private known = new Knowledge();

  constructor(
    private readonly parts: RuntimeParts,
    private readonly keyCache: KeyCache,
  ) {
    keyCache.onImport(() => (this.known = new Knowledge()));
  }

  /** What `lookup` finds by the plaintext's SHA-256, or else the unused bcrypt key with this plaintext. */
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

  /** The first candidate with this plaintext. It waits for its turns however long they take. */
  async match(plaintext: string, candidates: Candidate[]): Promise<Candidate | undefined> {
    for (const candidate of candidates) {
      if (await this.queue.run(candidate.prefix, () => verify(plaintext, candidate.bcryptHash)))
        return candidate;
    }
    return undefined;
  }

  /** Requests with the same plaintext share one attempt, which goes on if they give up on it. */
  private attempt(plaintext: string, hash: string): Promise<boolean> {
    const known = this.keyCache.hasLease ? this.known : new Knowledge();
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

  /** Whether a key has this SHA-256 now. */
  private async convert(plaintext: string, hash: string, known: Knowledge): Promise<boolean> {
    const { db } = this.parts;
    const candidates = (await findCandidates(db, [plaintext], await this.prefixLengths(known)))(plaintext);
    // Read after the candidates: a key that is no longer among them has been converted by another node.
    if (await db.apiKey.findUnique({ where: { hash }, select: { id: true } })) return true;

    if (candidates.some(({ prefix }) => this.isCrowded(prefix))) throw tooBusy();
    const key = await this.match(plaintext, candidates);
    if (!key) return false;
    await db.$executeRaw`
      UPDATE api_keys SET hash = ${hash}
      WHERE id = ${key.id}::uuid AND starts_with(hash, ${STAND_IN})
        AND NOT EXISTS (SELECT FROM api_keys WHERE hash = ${hash})`;
    return true;
  }

  /** A first use is not announced to other nodes, so each looks every minute for whether any keys are left. */
  private prefixLengths(known: Knowledge): Promise<number[]> {
    const now = this.parts.clock.monotonic();
    if (known.lengths && now < known.lengths.until) return known.lengths.reading;
    const reading = unusedPrefixLengths(this.parts.db).then(
      (lengths) => {
        known.allUsed = lengths.length === 0;
        // From here on the cache alone is believed, and it may have missed a key just before its first use.
        if (known.allUsed) this.keyCache.forgetUnknown();
        return lengths;
      },
      (error: unknown) => {
        known.lengths = undefined;
        throw error;
      },
    );
    known.lengths = { reading, until: now + MINUTE };
    return reading;
  }

  private isCrowded(prefix: string): boolean {
    return (
      this.queue.waiting(prefix) >= MOST_WAITING.forOnePrefix || this.queue.waiting() >= MOST_WAITING.inAll
    );
  }
}

function tooBusy(): KeywardError {
  return new KeywardError('UNAVAILABLE', 'Too many imported keys are being checked. Try again shortly.', {
    retryAfterSeconds: 1,
  });
}
