import { batchReads } from '@/core/base/database/batch-reads';
import type { SpendingTotals } from '@/core/checking/metering/roll-up/spending';
import { type Counter, CounterCache, type Reading } from './counter-cache';
import type { Holds } from './holds';
import { type AccountName, readAccounts } from './stored-counters';

export interface QuotaCounter extends Reading {
  month: string;
  used: number;
  /** What the database is known to have, which no refund can lower. */
  written: number;
}

export interface Account extends Counter {
  quota: QuotaCounter;
  /** The month before is kept, because a change of time zone can go back to it. */
  otherQuota: QuotaCounter | null;
  /** The credits that were ever spent. */
  credits: number;
  writtenCredits: number;
  holds: Holds;
  /** The total that will have been withdrawn, and until when that is assumed. */
  withdrawing: { total: number; until: number } | null;
}

/** What each owner has spent from their quota and credits, and what their reservations hold. */
export class Accounts extends CounterCache<Account> {
  readonly readStored = batchReads((wanted: readonly AccountName[]) =>
    readAccounts(this.parts.sql, wanted, this.writerToSkip(wanted.map(({ ownerId }) => ownerId))),
  );

  /** Returns the account, with its `quota` for this month. */
  find(ownerId: string, month: string): Account | undefined {
    const account = this.counters.get(ownerId);
    if (!account || account.quota.month === month) return account;
    if (account.otherQuota?.month !== month) return undefined;
    [account.quota, account.otherQuota] = [account.otherQuota, account.quota];
    return account;
  }

  load(ownerId: string, month: string, now: number, epoch = 0): Promise<void> {
    return this.once(`${ownerId} ${month} ${epoch}`, async () => {
      const { writtenUpTo } = this.journal;
      const { used, credits, holds } = await this.readStored({ ownerId, month });
      const known = this.find(ownerId, month)?.quota.used ?? 0;
      const quota = {
        month,
        used: Math.max(used, known),
        written: used,
        epoch,
        readAt: now,
        freshUntil: this.freshUntil(),
      };
      const account = this.counters.get(ownerId);
      if (!account) {
        this.counters.set(ownerId, {
          quota,
          otherQuota: null,
          credits,
          writtenCredits: credits,
          holds,
          withdrawing: null,
          touchedAt: now,
        });
        return;
      }
      if (account.quota.month !== month) account.otherQuota = account.quota;
      account.quota = quota;
      if (this.mirrorsRedis) {
        // Redis may have counted spending that a crashed node never wrote. Credits do not reset with the month, so this
        // lets go of such a count, unless this node has spending of its own that the read may have missed.
        account.credits = account.touchedAt >= writtenUpTo ? Math.max(credits, account.credits) : credits;
        account.writtenCredits = credits;
        account.holds = holds;
      }
      account.touchedAt = now;
    });
  }

  learn({ quotas, credits }: SpendingTotals): void {
    for (const [ownerId, month, used] of quotas) {
      const quota = this.find(ownerId, month)?.quota;
      if (!quota) continue;
      quota.used = Math.max(quota.used, used);
      quota.written = Math.max(quota.written, used);
    }
    for (const [ownerId, spent] of credits) {
      const account = this.counters.get(ownerId);
      if (!account) continue;
      account.credits = Math.max(account.credits, spent);
      account.writtenCredits = Math.max(account.writtenCredits, spent);
    }
  }
}
