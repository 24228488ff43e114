import { pbkdf2, timingSafeEqual } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { verify as verifyBcrypt } from '@node-rs/bcrypt';
import { KeywardError } from '@/core/base/errors';
import type { Candidate } from './legacy-candidates';
import { FairQueue } from './fair-queue';
import { isSlow, parsePbkdf2 } from './legacy-hashes';

/**
 * A single tenant leaves one core free for the server. All tenants together leave one of libuv's four threads
 * free for passwords and DNS.
 */
const THREADS = { forOneTenant: availableParallelism() > 2 ? 2 : 1, inAll: 3 };
/** With a longer queue a request gets 503 immediately, so that a flood of guesses cannot build a backlog. */
const MAX_WAITING = { forOnePrefix: 8, forOneTenant: 1000 };

/**
 * All of a tenant's lookups share one lane, so that they cannot crowd out a key's first use. The name cannot
 * clash with another lane, because no prefix is empty.
 */
const LOOKUPS = '';

/**
 * Compares plaintexts with bcrypt and PBKDF2 hashes. Each tenant has its own queue, and a plaintext joins the queues of
 * all tenants with a candidate at the same time. So a key never waits behind another tenant's keys, however
 * slow they are and whatever their prefix.
 */
export class SlowHashQueue {
  private readonly threads = new FairQueue(THREADS.inAll);
  private readonly tenants = new Map<string, FairQueue>();

  /**
   * Returns the candidate with this plaintext. If the queue is long, a `request` is refused, while a `lookup`
   * waits.
   */
  match(
    plaintext: string,
    candidates: Candidate[],
    purpose: 'request' | 'lookup',
  ): Promise<Candidate | undefined> {
    const found = new AbortController();
    const searches = Array.from(new Set(candidates.map(({ tenantId }) => tenantId)), async (tenantId) => {
      const queue = this.queueOf(tenantId);
      const own = candidates.filter((candidate) => candidate.tenantId === tenantId);
      const slow = own.filter(({ legacyHash }) => isSlow(legacyHash));
      if (purpose === 'request' && slow.some(({ prefix }) => isQueueFull(queue, prefix))) throw tooBusy();
      for (const candidate of own) {
        if (!isSlow(candidate.legacyHash)) return candidate;
        const compare = async (): Promise<boolean> =>
          !found.signal.aborted && matchesSlowHash(plaintext, candidate.legacyHash);
        const lane = purpose === 'request' ? candidate.prefix : LOOKUPS;
        if (await queue.run(lane, () => this.threads.run(tenantId, compare))) return candidate;
      }
      return undefined;
    });
    return firstFound(searches).finally(() => found.abort());
  }

  private queueOf(tenantId: string): FairQueue {
    let queue = this.tenants.get(tenantId);
    if (!queue) this.tenants.set(tenantId, (queue = new FairQueue(THREADS.forOneTenant)));
    return queue;
  }
}

/** Compares on libuv's thread pool. */
async function matchesSlowHash(plaintext: string, legacyHash: string): Promise<boolean> {
  const parsed = parsePbkdf2(legacyHash);
  if (!parsed) return verifyBcrypt(plaintext, legacyHash);
  const { digest, iterations, salt, derived } = parsed;
  return timingSafeEqual(
    await promisify(pbkdf2)(plaintext, salt, iterations, derived.length, digest),
    derived,
  );
}

/** Returns the first match from any search. A failure is thrown only if no search finds a match. */
async function firstFound<Found>(searches: Promise<Found | undefined>[]): Promise<Found | undefined> {
  const found = searches.map(async (search) => (await search) ?? Promise.reject(new Error('No match.')));
  return Promise.any(found).catch(() => Promise.all(searches).then(() => undefined));
}

function isQueueFull(queue: FairQueue, prefix: string): boolean {
  return queue.waiting(prefix) >= MAX_WAITING.forOnePrefix || queue.waiting() >= MAX_WAITING.forOneTenant;
}

function tooBusy(): KeywardError {
  return new KeywardError('UNAVAILABLE', 'Too many imported keys are being checked. Try again shortly.', {
    retryAfterSeconds: 1,
  });
}
