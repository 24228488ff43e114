import { randomUUID } from 'node:crypto';
import { type Clock, HOUR } from '../clock';
import type { Database } from '../database/types';
import type { LimitCode } from '../limits/limiter';
import type { RuntimeParts } from '../runtime-parts';
import type { KeyRecord } from '../verification/key-record';
import type { RequestFacts, VerdictCode } from '../verification/verdict';
import { type UsageBatch, writeLastUsed, writeUsageBatch } from './write-usage';

/** `WOULD_BE_…` is counted as well as `VALID`, for a request that a watch-only limit let pass. */
type Counted = VerdictCode | `WOULD_BE_${LimitCode}`;
/** One key's requests in one hour. Allowed ones, which are nearly all, need no lookup by verdict. */
class Tally {
  valid = 0;
  lastValidAt = 0;
  others: Partial<Record<Counted, number>> | undefined;
}

/** Counts requests in memory, so that a verification never waits for a write. */
export class UsageRecorder {
  /** Everything counted before this time is in the database. */
  writtenUpTo = 0;
  private readonly writerId = randomUUID();
  private hours = new Map<number, Map<string, Tally>>();
  private spent = new Map<{ ownerId: string; month: string }, number>();
  private readonly lastUsed = new Map<string, number>();
  private batches = 0;
  private unconfirmed: UsageBatch | undefined;
  private flushing: Promise<void> = Promise.resolve();

  private readonly db: Database;
  private readonly clock: Clock;

  constructor({ db, clock }: RuntimeParts) {
    this.db = db;
    this.clock = clock;
  }

  /** `key` is null when the request's key is unknown. */
  record(
    key: KeyRecord | null,
    verdict: VerdictCode,
    wouldRefuse: LimitCode | null,
    request: RequestFacts,
    now: number,
  ): void {
    void request;
    if (!key) return;
    this.count(key.id, verdict, now);
    if (wouldRefuse) this.count(key.id, `WOULD_BE_${wouldRefuse}`, now);
  }

  count(keyId: string, verdict: Counted, now: number): void {
    const hour = Math.floor(now / HOUR);
    let tallies = this.hours.get(hour);
    if (!tallies) this.hours.set(hour, (tallies = new Map<string, Tally>()));
    let tally = tallies.get(keyId);
    if (!tally) tallies.set(keyId, (tally = new Tally()));
    if (verdict === 'VALID') {
      tally.valid++;
      tally.lastValidAt = now;
    } else {
      tally.others = { ...tally.others, [verdict]: (tally.others?.[verdict] ?? 0) + 1 };
    }
  }

  spend(counter: { ownerId: string; month: string }, cost: number): void {
    this.spent.set(counter, (this.spent.get(counter) ?? 0) + cost);
  }

  /** Writes all that was counted so far. If it fails, nothing is lost and the next flush tries again. */
  flush(): Promise<void> {
    const write = (): Promise<void> => this.write();
    return (this.flushing = this.flushing.then(write, write));
  }

  private async write(): Promise<void> {
    if (this.unconfirmed) await writeUsageBatch(this.db, this.unconfirmed);
    const takenAt = this.clock.now();
    this.unconfirmed = this.hours.size > 0 ? this.takeBatch() : undefined;
    if (this.unconfirmed) await writeUsageBatch(this.db, this.unconfirmed);
    this.unconfirmed = undefined;
    this.writtenUpTo = takenAt;

    if (this.lastUsed.size === 0) return;
    const busy = await writeLastUsed(this.db, this.lastUsed);
    for (const keyId of this.lastUsed.keys()) if (!busy.has(keyId)) this.lastUsed.delete(keyId);
  }

  private takeBatch(): UsageBatch {
    const batch: UsageBatch = { writerId: this.writerId, number: ++this.batches, counts: [], spending: [] };
    for (const [hour, tallies] of this.hours) {
      for (const [key_id, { valid, lastValidAt, others = {} }] of tallies) {
        if (valid > 0) {
          batch.counts.push({ key_id, hour, verdict: 'VALID', count: valid });
          this.lastUsed.set(key_id, lastValidAt);
        }
        for (const [verdict, count] of Object.entries(others))
          batch.counts.push({ key_id, hour, verdict, count });
      }
    }
    for (const [{ ownerId, month }, used] of this.spent)
      batch.spending.push({ owner_id: ownerId, month, used });
    this.hours = new Map();
    this.spent = new Map();
    return batch;
  }
}
