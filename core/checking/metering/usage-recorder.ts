import { diskWasFull } from '@/core/base/database/disk';
import type { RuntimeParts } from '@/core/base/runtime-parts';
import type { Charge } from '@/core/checking/limits/charge';
import type { Reservation } from '@/core/checking/reservations/reservation';
import type { CheckedKey } from '@/core/checking/verification/key-record';
import type { VerdictCode } from '@/core/checking/verification/verdict';
import type { ApiTallies } from './apis/api-tallies';
import { withoutSecret } from './client-text';
import { COUNTED_VERDICTS, type CountedVerdict, WOULD_BE } from './counted-verdicts';
import { LogBudget } from './log-budget';
import { type RecordedRequest, type RequestEntry, toEntry } from './request-entry';
import { RequestLog } from './request-log';
import { RollUp } from './roll-up/roll-up';
import type { TallyKind } from './tallies';
import { UsageJournal } from './usage-journal';

const MAX_IP_ADDRESS_LENGTH = 64;

/**
 * Records requests in memory, so that a verification never waits for a write. Writing the counts, rolling them up and
 * writing the request log are separate, so that a problem with one does not delay the others.
 */
export class UsageRecorder {
  /** Traffic since this process started. Allowed management calls are not among the verdicts. */
  readonly sinceStart = {
    verdicts: Object.fromEntries(COUNTED_VERDICTS.map((verdict) => [verdict, 0])) as Record<
      CountedVerdict,
      number
    >,
    management: 0,
    notLogged: 0,
  };
  readonly journal: UsageJournal;
  readonly apis: ApiTallies;
  readonly rollUp: RollUp;
  readonly requestLog: RequestLog;
  private readonly logBudget: LogBudget;

  constructor(parts: RuntimeParts) {
    this.journal = new UsageJournal(parts);
    this.apis = this.journal.apis;
    this.rollUp = new RollUp(parts, this.journal);
    this.requestLog = new RequestLog(parts);
    this.logBudget = new LogBudget(parts.settings.requestLog);
  }

  /** Counts a request and logs it. `key` is null when the request's key is unknown. */
  record(
    key: CheckedKey | null,
    verdict: VerdictCode,
    charge: Charge | null,
    request: RecordedRequest,
    now: number,
    reservation?: Reservation,
  ): void {
    const entry = this.count(key, verdict, charge, request, now, reservation);
    if (entry) this.requestLog.add(entry);
  }

  /** Counts a request. If the log has room for it, this returns the entry that the caller must add. */
  count(
    key: CheckedKey | null,
    verdict: VerdictCode,
    charge: Charge | null,
    request: RecordedRequest,
    now: number,
    reservation?: Reservation,
  ): RequestEntry | undefined {
    const { journal, requestLog, sinceStart } = this;
    const tenantId = key ? key.tenantId : (request.tenantId ?? null);
    const shown = charge?.wouldRefuse ? WOULD_BE[charge.wouldRefuse] : verdict;
    const logged = requestLog.hasRoom && this.logBudget.take(key?.id ?? tenantId, shown, now);
    const entry = logged ? toEntry(key, shown, request, now, charge, reservation) : undefined;
    if (!logged) sinceStart.notLogged++;

    const management = verdict === 'VALID' && request.purpose === 'management';
    const ip = key ? this.addressOf(request) : undefined;
    const tally = journal.tallyFor(kindOf(key, tenantId, verdict, management, ip), now);
    tally.count++;
    tally.units += charge?.units ?? 0;
    tally.credits += charge?.fromCredits ?? 0;
    if (logged) tally.logged++;
    if (tally.count === 1 && tally.ip) tally.userAgent = withoutSecret(request.userAgent, request.key);
    if (management) sinceStart.management++;
    else sinceStart.verdicts[verdict]++;

    if (shown === verdict) return entry;
    const watched = journal.tallyFor(kindOf(key, tenantId, shown, false, undefined), now);
    watched.count++;
    if (logged) watched.logged++;
    sinceStart.verdicts[shown]++;
    return entry;
  }

  /** The request itself was counted when it made its reservation. */
  recordSettlement(key: CheckedKey, { units, fromCredits }: Charge, now: number): void {
    if (units === 0) return;
    const tally = this.journal.tallyFor(kindOf(key, key.tenantId, 'VALID', false, undefined), now);
    tally.units += units;
    tally.credits += fromCredits;
  }

  /** Writes all that was recorded so far. */
  async write(): Promise<void> {
    await this.journal.write();
    await this.requestLog.write(true);
  }

  /** Writes all that was recorded so far, and rolls up all that any node has written. */
  async flush(): Promise<void> {
    await this.write();
    await this.rollUp.everything();
  }

  /** IP addresses are left out when memory or disk space is short. Counts never are. */
  private addressOf({ ip }: RecordedRequest): string | undefined {
    return ip && ip.length <= MAX_IP_ADDRESS_LENGTH && !this.journal.isBackedUp && !diskWasFull()
      ? ip
      : undefined;
  }
}

function kindOf(
  key: CheckedKey | null,
  tenantId: string | null,
  verdict: CountedVerdict,
  management: boolean,
  ip: string | undefined,
): TallyKind {
  const spender = verdict === 'VALID' && !management ? key : null;
  return {
    keyId: key && key.id,
    tenantId,
    verdict,
    management,
    ip,
    ownerId: spender?.quota?.ownerId ?? null,
    budgetId: spender?.budget?.id ?? null,
    timeZone: spender?.timeZone ?? 'UTC',
  };
}
