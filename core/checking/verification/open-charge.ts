import { andThen, type MaybePromise } from '@/core/base/maybe-promise';
import { Charge } from '@/core/checking/limits/charge';
import { chargeWhenReady } from '@/core/checking/limits/limiter';
import type { RecordedRequest, RequestEntry } from '@/core/checking/metering/request-entry';
import type { Reservation } from '@/core/checking/reservations/reservation';
import type { CheckingRuntime } from '@/core/runtime';
import type { KeyRecord } from './key-record';

type Parts = Pick<CheckingRuntime, 'limiter' | 'reservations' | 'usage' | 'clock'>;

/**
 * An allowed request whose outcome decides what it costs. The limiter has already taken or held its units, so limits stay
 * exact. They are recorded only when they are final, so a refund leaves no trace in the ledger or in usage.
 *
 * Call one of `keep`, `refund` and `settle`, and then `log`.
 */
export class OpenCharge {
  /** What the request has cost so far. */
  units: number;
  private entry: RequestEntry | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly key: KeyRecord,
    private readonly charge: Charge,
    private readonly request: RecordedRequest,
    private readonly at: number,
    private readonly reservation: Reservation | undefined,
  ) {
    this.units = reservation?.units ?? charge.units;
    if (reservation) this.count(charge);
  }

  get isReserved(): boolean {
    return this.reservation !== undefined;
  }

  keep(): void {
    this.count(this.charge);
  }

  /** The request still counts, against rate limits too. */
  refund(): MaybePromise<void> {
    if (this.reservation) return this.settle(0);
    const { units, fromCredits, wouldRefuse, excess } = this.charge;
    this.units = 0;
    this.count(Object.assign(new Charge(), { wouldRefuse, excess }));
    if (units === 0) return;
    const { limiter, reservations } = this.parts;
    const refunding = chargeWhenReady(limiter, this.key, {
      action: 'refund',
      now: this.at,
      cost: units,
      fromCredits,
      withPlan: true,
      oldestSlot: reservations.oldestSlot,
    });
    return andThen(refunding, () => undefined);
  }

  /** Without a cost, the reservation is charged in full. */
  async settle(cost = this.units): Promise<void> {
    if (this.reservation)
      this.units = await this.parts.reservations.settleOwn(this.key, this.reservation, cost);
  }

  /** Reads where the key stands now. */
  status(): Promise<Charge> {
    const { limiter, reservations, clock } = this.parts;
    const { oldestSlot } = reservations;
    return chargeWhenReady(limiter, this.key, {
      action: 'spend',
      now: clock.now(),
      cost: 0,
      withPlan: true,
      oldestSlot,
    });
  }

  log(status: number, durationMs: number): void {
    const { entry } = this;
    if (!entry) return;
    entry.units = this.units;
    entry.status = status;
    entry.durationMs = durationMs;
    this.parts.usage.requestLog.add(entry);
  }

  private count(charge: Charge): void {
    this.entry = this.parts.usage.count(this.key, 'VALID', charge, this.request, this.at, this.reservation);
  }
}
