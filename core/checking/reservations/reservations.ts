import { randomBytes, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '@/core/base/clock';
import { batchReads } from '@/core/base/database/batch-reads';
import { isOutage } from '@/core/base/database/failures';
import { notFound } from '@/core/base/errors';
import type { RuntimeParts } from '@/core/base/runtime-parts';
import { slotOf } from '@/core/checking/limits/holds';
import { type ChargeRequest, enforcedLimit } from '@/core/checking/limits/charge-request';
import { accountIdOf, chargeWhenReady, type Limiter } from '@/core/checking/limits/limiter';
import { requestIds } from '@/core/checking/metering/request-ids';
import type { UsageRecorder } from '@/core/checking/metering/usage-recorder';
import type { KeyRecord } from '@/core/checking/verification/key-record';
import { keyLoader } from '@/core/checking/verification/load-key-record';
import { type Reservation, ReservationIds } from './reservation';
import {
  type Claim,
  claimReservations,
  type ClaimResult,
  KEPT_MS,
  raiseCharged,
  readTimedOut,
  type StoredReservation,
} from './stored-reservations';

const TIMED_OUT_AT_A_TIME = 200;
const MAX_ATTEMPTS = 60;

/**
 * Makes and settles reservations. Making one touches only the limiter, and it is written with the next batch of usage.
 * Settling one first claims its row in the database, so that it is charged once however many nodes try, and only then
 * spends its cost like that of any request.
 */
export class Reservations {
  /** Every reservation that timed out before this slot has been charged, so a limiter may drop what it still holds there. */
  oldestSlot = 0;
  private readonly ids: ReservationIds;
  private readonly idAt = requestIds(randomBytes(6).toString('hex'));
  private readonly keyById: (id: string) => Promise<KeyRecord | null>;
  private readonly claim = batchReads((claims: readonly Claim[]) => this.claimAll(claims));
  private readonly settling = new Set<Promise<unknown>>();
  private isStopping = false;

  constructor(
    private readonly parts: RuntimeParts,
    private readonly limiter: Limiter,
    private readonly usage: UsageRecorder,
  ) {
    this.ids = new ReservationIds(parts.settings.secret);
    this.keyById = keyLoader(parts.sql, 'id');
  }

  /** Describes a reservation, which counts for nothing until a limiter has held it and it is passed to `open`. */
  draft(key: KeyRecord, units: number, now: number): StoredReservation {
    return {
      id: this.idAt(now),
      keyId: key.id,
      accountId: accountIdOf(key),
      budgetId: key.budget?.id ?? null,
      units,
      quotaLimit: enforcedLimit(key.quota),
      expiresAt: now + this.parts.settings.reservationTimeoutMs,
    };
  }

  /** Returns its public id. */
  open(reservation: StoredReservation): string {
    this.usage.journal.reserve(reservation);
    return this.ids.encode(reservation);
  }

  /** Returns what was charged. With a `tenantId`, another tenant's reservation is not found. */
  async settle(publicId: string, cost: number, tenantId: string | null): Promise<number> {
    const now = this.parts.clock.now();
    const reservation = this.ids.decode(publicId);
    const key =
      reservation && now < reservation.expiresAt + KEPT_MS && (await this.keyById(reservation.keyId));
    if (!key || (tenantId && key.tenantId !== tenantId)) throw notFound('Reservation', 'reservation_id');
    return this.tracked(
      this.finish(key, reservation, now < reservation.expiresAt ? cost : reservation.units, now),
    );
  }

  /**
   * Settles a reservation that the gateway made, whose cost Keyward has measured itself. So unlike a caller who settles too
   * late, a response that outlasts the time-out is still charged what it cost beyond the reservation.
   */
  async settleOwn(key: KeyRecord, reservation: Reservation, cost: number): Promise<number> {
    const settling = async (): Promise<number> => {
      // Nobody will call again, as a caller of `settle` does after a 503.
      await this.throughOutage(() => this.limiter.prepare(termsOf(key, reservation), this.parts.clock.now()));
      const charged = await this.finish(key, reservation, cost, this.parts.clock.now());
      if (charged >= cost) return charged;
      await this.spend(termsOf(key, reservation), cost - charged, undefined, this.parts.clock.now());
      await raiseCharged(this.parts.sql, reservation.id, cost);
      return cost;
    };
    return this.tracked(settling());
  }

  /** Charges the reservations that have timed out in full. Any node may do this at any time. */
  async chargeTimedOut(): Promise<void> {
    const now = this.parts.clock.now();
    for (let found = TIMED_OUT_AT_A_TIME; found === TIMED_OUT_AT_A_TIME;) {
      if (this.isStopping) return;
      const due = await readTimedOut(this.parts.sql, now, TIMED_OUT_AT_A_TIME);
      await Promise.all(due.map((reservation) => this.tracked(this.timeOut(reservation, now))));
      found = due.length;
    }
    // Another node may have claimed one a moment ago, or be late in writing one.
    this.oldestSlot = slotOf(now) - 1;
  }

  /** Waits until every claimed cost has been spent, so that the last batch of usage includes it. */
  async stop(): Promise<void> {
    this.isStopping = true;
    await Promise.allSettled(this.settling);
  }

  private async timeOut(reservation: StoredReservation, now: number): Promise<void> {
    const key = await this.keyById(reservation.keyId);
    if (key) await this.finish(key, reservation, reservation.units, now);
    else await this.claim({ ...reservation, cost: 0 });
  }

  private async finish(key: KeyRecord, reservation: Reservation, cost: number, now: number): Promise<number> {
    const terms = termsOf(key, reservation);
    // The counters are read first, while the database still lists the reservation among their holds.
    await this.limiter.prepare(terms, now);
    const { charged, isFirst } = await this.claim({ ...reservation, accountId: accountIdOf(key), cost });
    if (isFirst) await this.spend(terms, charged, holdOf(reservation), now);
    return charged;
  }

  private async spend(
    terms: KeyRecord,
    cost: number,
    hold: ChargeRequest['hold'],
    now: number,
  ): Promise<void> {
    const request: ChargeRequest = {
      action: 'settle',
      now,
      cost,
      withPlan: true,
      hold,
      oldestSlot: this.oldestSlot,
    };
    const charge = await this.throughOutage(() => chargeWhenReady(this.limiter, terms, request));
    this.usage.recordSettlement(terms, charge, now);
  }

  /** A claim may have committed although its response was lost, so every attempt has the same id. */
  private claimAll(claims: readonly Claim[]): Promise<ClaimResult[]> {
    const claimId = randomUUID();
    return this.throughOutage(() => claimReservations(this.parts.sql, claims, claimId));
  }

  /** Nobody else would spend a cost that this node has claimed, so it goes on trying after its caller has given up. */
  private async throughOutage<Value>(work: () => Promise<Value>): Promise<Value> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await work();
      } catch (error) {
        if (!isOutage(error) || this.isStopping || attempt === MAX_ATTEMPTS) throw error;
        await sleep(attempt === 1 ? 0 : SECOND);
      }
    }
  }

  private tracked<Value>(work: Promise<Value>): Promise<Value> {
    this.settling.add(work);
    return work.finally(() => this.settling.delete(work));
  }
}

export function holdOf({ expiresAt, units }: Reservation): { slot: number; units: number } {
  return { slot: slotOf(expiresAt), units };
}

/**
 * The key with the limits that its reservation is settled under. The quota is the higher of the one that admitted it and
 * today's, so a change of plan cannot push a cost onto credits that were never held for it. A tenant has no credits.
 */
function termsOf(key: KeyRecord, { quotaLimit, budgetId }: Reservation): KeyRecord {
  const current = enforcedLimit(key.quota);
  const mayUseCredits = (key.userId ?? key.groupId) !== null && quotaLimit !== null && current !== null;
  return {
    ...key,
    rateLimits: [],
    ownerRateLimits: [],
    quota: key.quota && {
      ...key.quota,
      watchOnly: false,
      limit: mayUseCredits ? Math.max(quotaLimit, current) : null,
    },
    budget: budgetId === null ? null : { id: budgetId, limit: 0, period: 'lifetime' },
  };
}
