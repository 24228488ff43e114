import { HOUR, SECOND } from '@/core/base/clock';
import type { RuntimeParts } from '@/core/base/runtime-parts';
import { SHARDS } from '../count-rows';
import { inTurn } from '../in-turn';
import type { UsageJournal } from '../usage-journal';
import { rollUpApiCounts, rollUpApiOwners } from './apis';
import { rollUpCounts, ROWS_AT_A_TIME } from './counts';
import { writeLastUses } from './last-uses';
import { rollUpSpending, type SpendingTotals } from './spending';

/** Up to this many tallies a second are cheap enough to roll up at once. */
const FEW_TALLIES = 250;
const WAIT_MS_FOR_EACH_TALLY = 4;
/** Spending waits less than counts do, because a node that reads a quota has to search all that is pending. */
const MAX_WAIT_MS = { counts: 30 * SECOND, spending: 10 * SECOND, apiOwners: 60 * SECOND };
/** Reports on APIs include what is pending, so it can always wait. */
const MIN_API_WAIT_MS = 10 * SECOND;
/** What has waited this much longer than it should is rolled up without a pause, and by any node. */
const OVERDUE_MS = 10 * SECOND;
const LAST_USES_AT_A_TIME = { busy: 150, quiet: 2500 };

const ALL_SHARDS = Array.from({ length: SHARDS }, (_, shard) => shard);

/** Times are the database's. */
interface Backlog {
  now: Date;
  /** How many tallies all nodes together are writing each second. */
  tallies: number;
  /** When the oldest pending row was written, or null if there is none. */
  shards: (Date | null)[];
  ownSpending: Date | null;
  anySpending: Date | null;
  apiCounts: Date | null;
  apiOwners: Date | null;
  /** The shard of that oldest row of owners. */
  apiOwnersShard: number | null;
  hasLastUses: boolean;
}

/**
 * Adds the batches that nodes have appended to the tables that reports read. A quiet instance does that at once. A busy
 * one lets batches accumulate, so that a key's rows are updated once for many of them. Any node may do it at any time.
 */
export class RollUp {
  private readonly listeners: ((totals: SpendingTotals) => void)[] = [];

  constructor(
    private readonly parts: RuntimeParts,
    private readonly journal: UsageJournal,
  ) {}

  /** `listener` is called whenever this node has rolled up spending. */
  onTotals(listener: (totals: SpendingTotals) => void): void {
    this.listeners.push(listener);
  }

  /** Does about one second's share of the work. `signal` stops it early. */
  readonly whatIsDue = inTurn(async (signal?: AbortSignal): Promise<void> => {
    const { sql } = this.parts;
    const backlog = await this.readBacklog();
    const { now, tallies, shards, ownSpending, anySpending, hasLastUses } = backlog;
    const waitMs = Math.max(0, tallies - FEW_TALLIES) * WAIT_MS_FOR_EACH_TALLY;
    const countsMs = Math.min(waitMs, MAX_WAIT_MS.counts);
    const spendingMs = Math.min(waitMs, MAX_WAIT_MS.spending);
    // A time in the future means that the database's clock has been set back.
    const ageOf = (time: Date | null | undefined): number => (time ? Math.abs(+now - +time) : -1);
    const latest = latestOf(now, ...shards);

    if (ageOf(ownSpending) >= spendingMs || ageOf(anySpending) >= spendingMs + OVERDUE_MS)
      await this.spending(spendingMs + OVERDUE_MS);

    const olderThan = (ms: number): number[] =>
      ALL_SHARDS.filter((shard) => ageOf(shards[shard]) >= ms).sort(
        (a, b) => ageOf(shards[b]) - ageOf(shards[a]),
      );
    const [due, overdue] = [olderThan(countsMs), olderThan(waitMs === 0 ? 0 : countsMs + OVERDUE_MS)];
    if (overdue.length > 0) await this.counts(overdue, latest, signal);
    else if (due.length > 0) await rollUpCounts(sql, due, latest);

    if (hasLastUses || due.length > 0)
      await writeLastUses(sql, LAST_USES_AT_A_TIME[waitMs === 0 ? 'quiet' : 'busy']);

    if (ageOf(backlog.apiCounts) >= MIN_API_WAIT_MS) await untilDone(() => rollUpApiCounts(sql), signal);
    if (ageOf(backlog.apiOwners) >= MIN_API_WAIT_MS + Math.min(waitMs, MAX_WAIT_MS.apiOwners))
      await untilDone(() => rollUpApiOwners(sql, waitMs === 0 ? null : backlog.apiOwnersShard), signal);
  });

  /**
   * Rolls up all that is pending, except the counts of APIs, whose reports do not need it. If many keys are in use,
   * last-used times may remain up to an hour behind.
   */
  readonly everything = inTurn(async (signal?: AbortSignal): Promise<void> => {
    const { now, shards } = await this.readBacklog();
    const latest = latestOf(now, ...shards);
    await this.spending(0);
    await this.counts(ALL_SHARDS, latest, signal);
    while (!signal?.aborted) {
      const { written, leastBehindMs } = await writeLastUses(this.parts.sql, LAST_USES_AT_A_TIME.quiet);
      if (written < LAST_USES_AT_A_TIME.quiet || Number(leastBehindMs) < HOUR) return;
    }
  });

  private async spending(othersAfterMs: number): Promise<void> {
    const { writerId, writtenUpTo } = this.journal;
    const withTotals = this.listeners.length > 0;
    const totals = await rollUpSpending(this.parts.sql, { writerId, othersAfterMs, withTotals });
    this.journal.rolledUpTo = writtenUpTo;
    for (const listener of this.listeners) listener(totals);
  }

  private async counts(shards: number[], writtenBy: Date, signal: AbortSignal | undefined): Promise<void> {
    for (let rows = ROWS_AT_A_TIME; rows === ROWS_AT_A_TIME && !signal?.aborted;)
      rows = await rollUpCounts(this.parts.sql, shards, writtenBy);
  }

  private async readBacklog(): Promise<Backlog> {
    const { writerId, writtenUpTo } = this.journal;
    const [backlog] = (await this.parts.sql(
      `SELECT now()::timestamptz(3),
              (SELECT coalesce(sum(tallies), 0)::float8 FROM usage_writers
               WHERE written_at BETWEEN now() - interval '2 seconds' AND now() + interval '1 second') AS tallies,
              ARRAY(SELECT (SELECT min(written_at) FROM pending_counts WHERE shard = n)
                    FROM generate_series(0, ${SHARDS - 1}) n) AS shards,
              (SELECT min(written_at) FROM pending_spending WHERE writer_id = $1) AS "ownSpending",
              (SELECT min(written_at) FROM pending_spending) AS "anySpending",
              (SELECT min(written_at) FROM pending_api_counts) AS "apiCounts",
              (SELECT min(written_at) FROM pending_api_owners) AS "apiOwners",
              (SELECT shard FROM pending_api_owners ORDER BY written_at LIMIT 1) AS "apiOwnersShard",
              (SELECT min(shown_at) FROM pending_last_uses) IS NOT NULL AS "hasLastUses"`,
      [writerId],
    )) as [Backlog];
    // Another node may have rolled it up.
    if (backlog.ownSpending === null) this.journal.rolledUpTo = writtenUpTo;
    return backlog;
  }
}

async function untilDone(step: () => Promise<boolean>, signal: AbortSignal | undefined): Promise<void> {
  for (let hasMore = true; hasMore && !signal?.aborted;) hasMore = await step();
}

function latestOf(...times: (Date | null)[]): Date {
  return new Date(Math.max(...times.map(Number)));
}
