import type { ChargingClient, KeywardClient, SettleInput, VerifyInput } from './client';
import { KeywardError } from './errors';
import type { ValidVerdict, Verdict } from './verdict';

type Facts = Omit<VerifyInput, 'cost'>;
export type Check = VerifyInput & { reserve?: number | undefined };

interface Reservation {
  client: ChargingClient;
  id: string;
  units: number;
}

/** The part of a request's final cost that one of its reservations pays. */
export interface Share extends SettleInput {
  client: ChargingClient;
}

/** What has been allowed, paid and reserved for one key within one request. */
export class Tab {
  /** Set once, by `close`. */
  finalCost: number | undefined;
  /** Whether any check has tried to reserve units. */
  isReserving = false;
  /** Aborts if the client disconnects. */
  signal: AbortSignal | undefined;
  private paid = 0;
  /** Whether an allowed check has counted against the rate limits, which even a route that costs nothing does. */
  private isCounted = false;
  private readonly reservations: Reservation[] = [];
  private allowed: { client: KeywardClient; facts: Facts; verdict: ValidVerdict } | undefined;
  private turn: Promise<unknown> = Promise.resolve();

  /**
   * Checks run one at a time. After a failure all later checks fail too, because the failed one may have been charged.
   */
  verify(client: KeywardClient, { cost, reserve, ...facts }: Check): Promise<Verdict> {
    const isClosed = this.finalCost !== undefined;
    const run = (): Promise<Verdict> => {
      if (isClosed) return this.pay(client, facts, 0);
      if (reserve !== undefined) return this.hold(client, facts, reserve);
      return cost === undefined ? this.payRoute(client, facts) : this.pay(client, facts, cost);
    };
    this.isReserving ||= reserve !== undefined;
    const verdict = this.turn.then(run);
    this.turn = verdict;
    return verdict;
  }

  /** Divides what is still unpaid of `cost` among the reservations. The last one takes any excess. */
  async close(cost: number): Promise<Share[]> {
    this.finalCost = cost;
    // A check that is under way may add a reservation. If it fails, its own caller is told.
    await this.turn.catch(() => undefined);
    let unpaid = Math.max(0, cost - this.paid);
    return this.reservations.map(({ client, id, units }, index) => {
      const share = index === this.reservations.length - 1 ? unpaid : Math.min(unpaid, units);
      unpaid -= share;
      return { client, reservation_id: id, cost: share };
    });
  }

  private uncovered(units: number): number {
    const held = this.reservations.reduce((sum, reservation) => sum + reservation.units, 0);
    return Math.max(0, units - this.paid - held);
  }

  private async pay(client: KeywardClient, facts: Facts, cost: number): Promise<Verdict> {
    const due = this.uncovered(cost);
    // Another client may have another verify key, which sees another tenant.
    const earlier = this.allowed?.client === client ? this.allowed : undefined;
    if (due === 0 && earlier && covers(earlier.facts, facts)) return earlier.verdict;
    const verdict = await client.verify({ ...facts, cost: due });
    if (verdict.valid) {
      this.paid += due;
      this.allow(client, facts, verdict, due > 0);
    }
    return verdict;
  }

  /** Only Keyward knows what a route costs, so it charges that itself, unless part of it is already paid or held. */
  private async payRoute(client: KeywardClient, facts: Facts): Promise<Verdict> {
    if (this.isCounted) {
      const verdict = await this.pay(client, facts, 0);
      return verdict.valid ? this.pay(client, facts, verdict.cost ?? 1) : verdict;
    }
    const verdict = await client.verify(facts);
    if (verdict.valid) {
      this.paid += verdict.cost ?? 1;
      this.allow(client, facts, verdict, true);
    }
    return verdict;
  }

  private allow(client: KeywardClient, facts: Facts, verdict: ValidVerdict, isCounted: boolean): void {
    this.allowed = { client, facts, verdict };
    this.isCounted ||= isCounted;
  }

  private async hold(client: KeywardClient, facts: Facts, reserve: number): Promise<Verdict> {
    // Even if an earlier check has paid this much, only a reservation can charge a final cost that is higher.
    const units = Math.max(this.uncovered(reserve), this.reservations.length === 0 ? 1 : 0);
    if (units === 0) return this.pay(client, facts, 0);
    if (!canCharge(client))
      throw new KeywardError('INVALID_OPTIONS', 'reserve: Expected a client with `reserve` and `settle`.');
    const verdict = await client.reserve({ ...facts, reserve: units });
    if (verdict.valid) {
      if (!verdict.public) this.reservations.push({ client, id: verdict.reservation_id, units });
      this.allow(client, facts, verdict, true);
    }
    return verdict;
  }
}

function canCharge(client: KeywardClient): client is ChargingClient {
  return 'reserve' in client && 'settle' in client;
}

function covers(earlier: Facts, later: Facts): boolean {
  return (
    (['method', 'path', 'api', 'ip', 'referer'] as const).every((fact) => earlier[fact] === later[fact]) &&
    (later.scopes ?? []).every((scope) => earlier.scopes?.includes(scope))
  );
}
