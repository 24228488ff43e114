import { randomUUID } from 'node:crypto';
import type { RuntimeParts } from '@/core/base/runtime-parts';
import { QUARTER_HOUR } from '@/core/checking/limits/calendar';
import type { StoredReservation } from '@/core/checking/reservations/stored-reservations';
import { ApiTallies } from './apis/api-tallies';
import { Chunks } from './chunks';
import { toCountRows } from './count-rows';
import { inTurn } from './in-turn';
import { toSpendingRows } from './spending-rows';
import { Tallies, type Tally, type TallyKind } from './tallies';
import { type UsageBatch, writeBatch } from './write-batch';

/**
 * Tallies are serialized this many at a time. That takes about a millisecond, where a second's worth would hold up checks.
 */
const CHUNK_TALLIES = 2000;
/** While writes fail, chunks pile up to this size. After that a key's requests are added to the tally that it has. */
const MAX_WAITING_BYTES = 8 * 2 ** 20;

type Buffers = Record<'counts' | 'spending' | 'reservations' | 'apiCounts' | 'apiOwners', Chunks>;

const newBuffers = (): Buffers => ({
  counts: new Chunks(),
  spending: new Chunks(),
  reservations: new Chunks(),
  apiCounts: new Chunks(),
  apiOwners: new Chunks(),
});

/** Holds exact counts, spending and new reservations in memory, and appends them to the database as one batch at a time. */
export class UsageJournal {
  readonly writerId = randomUUID();
  /** Everything counted before this time is in the database. */
  writtenUpTo = 0;
  /** Everything that this node spent before this time has been rolled up. */
  rolledUpTo = 0;
  readonly apis = new ApiTallies({
    isBackedUp: () =>
      this.buffers.open.apiCounts.bytes + this.buffers.open.apiOwners.bytes >= MAX_WAITING_BYTES,
    addCounts: (rows) => this.buffers.open.apiCounts.add(rows, 0),
    addOwners: (rows) => this.buffers.open.apiOwners.add(rows, 0),
  });
  /** The number of the last batch that the database has confirmed. */
  private lastWritten = 0;
  private readonly tallies = new Tallies();
  /** One is being filled while the other is being sent. */
  private buffers = { open: newBuffers(), sent: newBuffers() };
  private unconfirmed: UsageBatch | undefined;

  constructor(private readonly parts: RuntimeParts) {}

  get isBackedUp(): boolean {
    return this.buffers.open.counts.bytes >= MAX_WAITING_BYTES;
  }

  /** Returns the tally to add a request to. It is valid only until the next call. */
  tallyFor(kind: TallyKind, now: number): Tally {
    const { start, size } = this.tallies;
    if (now < start || now >= start + QUARTER_HOUR || (size >= CHUNK_TALLIES && !this.isBackedUp))
      this.seal(now);
    return this.tallies.of(kind, now);
  }

  reserve(reservation: StoredReservation): void {
    this.buffers.open.reservations.add(JSON.stringify(reservation), 0);
  }

  /** If this fails, nothing is lost, and the next call tries again. */
  readonly write = inTurn(async (): Promise<void> => {
    await this.send();
    const takenAt = this.parts.clock.now();
    this.unconfirmed = this.takeBatch(takenAt);
    await this.send();
    this.writtenUpTo = takenAt;
  });

  private seal(now: number): void {
    const { counts, spending } = this.buffers.open;
    this.tallies.drain(
      CHUNK_TALLIES,
      Math.floor(now / QUARTER_HOUR) * QUARTER_HOUR,
      (tallies, hour, start) => {
        counts.add(toCountRows(tallies, hour, this.parts.settings.masterKey), tallies.length);
        const rows = toSpendingRows(tallies, start);
        if (rows) spending.add(rows, 0);
      },
    );
  }

  private takeBatch(now: number): UsageBatch | undefined {
    this.seal(now);
    this.apis.seal();
    const { open, sent } = this.buffers;
    if (Object.values(open).every(({ bytes }) => bytes === 0)) return undefined;
    for (const chunks of Object.values(sent)) chunks.clear();
    this.buffers = { open: sent, sent: open };
    return {
      writerId: this.writerId,
      number: this.lastWritten + 1,
      tallies: open.counts.tallies,
      counts: open.counts.toJson(),
      spending: open.spending.toJson(),
      reservations: open.reservations.toJson(),
      apiCounts: open.apiCounts.toJson(),
      apiOwners: open.apiOwners.toJson(),
    };
  }

  private async send(): Promise<void> {
    if (!this.unconfirmed) return;
    await writeBatch(this.parts.sql, this.unconfirmed, this.parts.clock.now());
    this.lastWritten = this.unconfirmed.number;
    this.unconfirmed = undefined;
  }
}
