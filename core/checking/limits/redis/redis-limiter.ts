import type { Clock } from '@/core/base/clock';
import type { Sql } from '@/core/base/database/types';
import { KeywardError } from '@/core/base/errors';
import type { MaybePromise } from '@/core/base/maybe-promise';
import type { RuntimeParts } from '@/core/base/runtime-parts';
import { sha256 } from '@/core/base/tokens';
import type { UsageRecorder } from '@/core/checking/metering/usage-recorder';
import { Accounts } from '../accounts';
import { Budgets, LIFETIME } from '../budgets';
import { type Calendar, calendarAt } from '../calendar';
import { Charge } from '../charge';
import { type ChargeRequest, enforcedLimit, needsUnits, rateCostOf } from '../charge-request';
import { accountIdOf, chargeWhenReady, type Limited, type Limiter, rateLimitsInForce } from '../limiter';
import { MemoryLimiter } from '../memory-limiter';
import { withdrawalMs } from '../withdrawals';
import type { ScriptReply } from './charge-script';
import { MissedSettlements } from './missed-settlements';
import { RedisAttempt } from './redis-attempt';
import type { RedisConnection } from './redis-connection';

/**
 * Counts in Redis, so that a limit is exact across any number of nodes.
 *
 * Redis can go back to an earlier state when it restarts from a snapshot or a replica is promoted. So a counter of units
 * is trusted only after this node has raised it to the database's value in the current epoch of its primary (see
 * `RedisShards`). Grants are never kept in Redis. They come with each key, as its limits do.
 */
export class RedisLimiter implements Limiter {
  /** Lower bounds for the counters, from the database and from Redis's replies. */
  private readonly accounts: Accounts;
  private readonly budgets: Budgets;
  /** Counts in memory while Redis is failing, for the requests that do not have to be refused. */
  private fallback: MemoryLimiter | undefined;
  private prefix: string | undefined;
  readonly missed = new MissedSettlements(
    () => this.usage.journal.write(),
    (key) => this.restore(key),
  );

  /** The windows run on Redis's clock, unless `windowClock` is given. */
  constructor(
    private readonly parts: RuntimeParts,
    private readonly usage: UsageRecorder,
    private readonly redis: RedisConnection,
    private readonly windowClock?: Clock,
  ) {
    this.accounts = new Accounts(parts, usage.journal, true);
    this.budgets = new Budgets(parts, usage.journal, true);
    // The database's totals also include usage that Redis never saw, during an outage or a network partition.
    usage.rollUp.onTotals((totals) => {
      this.accounts.learn(totals);
      this.budgets.learn(totals);
    });
  }

  async prepare(key: Limited, now: number): Promise<void> {
    this.prefix ??= await prefixOf(this.parts.sql);
    const { accounts, budgets } = this;
    const { quota, budget } = key;
    const { month, periods } = calendarAt(now, key.timeZone);
    const epoch = this.redis.shards.epochOf(accountIdOf(key));
    await Promise.all([
      quota &&
        accounts.find(quota.ownerId, month.label)?.quota.epoch !== epoch &&
        accounts.load(quota.ownerId, month.label, now, epoch),
      budget &&
        budgets.find(budget.id, periods)?.epoch !== epoch &&
        budgets.load(budget.id, periods, now, epoch),
    ]);
  }

  charge(key: Limited, request: ChargeRequest): MaybePromise<Charge | null> {
    const { now, withPlan } = request;
    const quota = withPlan ? key.quota : null;
    const budget = withPlan ? key.budget : null;
    if (!quota && !budget && rateLimitsInForce(key, withPlan).length === 0) return withoutLimits(request);
    const { shards, health } = this.redis;
    if (!this.redis.isReady) return this.withoutRedis(key, request, this.redis.connectionError);
    const calendar = calendarAt(now, key.timeZone);
    const account = quota && this.accounts.find(quota.ownerId, calendar.month.label);
    const counter = budget && this.budgets.find(budget.id, calendar.periods);
    if (account === undefined || counter === undefined || this.prefix === undefined) return null;
    const accountId = accountIdOf(key);
    const epoch = (account ?? counter) && shards.epochOf(accountId);
    if ((account && account.quota.epoch !== epoch) || (counter && counter.epoch !== epoch)) return null;

    const attempt = new RedisAttempt(key, request, calendar, account, counter);
    const charging = this.redis.charge(
      attempt.toScript({
        // The braces keep all of an owner's keys in one slot of a cluster.
        prefix: `${this.prefix}:{${accountId}}`,
        wall: this.parts.clock.now(),
        tick: this.parts.clock.monotonic(),
        windowTime: this.windowClock?.monotonic() ?? false,
        withdrawalMs: withdrawalMs(this.parts.settings),
      }),
    );

    const read = (reply: ScriptReply): MaybePromise<Charge | null> => {
      attempt.markSent(reply.length === 0);
      if (reply.length === 0) return null;
      if (this.fallback && !health.failure) this.fallback = undefined;
      const charge = attempt.toCharge(reply);
      const accept = (): Charge => (attempt.confirm(reply, charge), charge);
      if (epoch === null || charge.refusal || charge.units < 0 || shards.epochOf(accountId) === epoch)
        return accept();
      // The cluster sent the charge to another primary. If that primary's counters were behind, check the request again.
      return this.isBehindDatabase(key, calendar, reply).then((isBehind) => (isBehind ? null : accept()));
    };
    return charging.then(read, (error: unknown) => {
      attempt.markSent(false);
      return this.withoutRedis(key, request, error);
    });
  }

  sweep(): void {
    const now = this.parts.clock.now();
    this.accounts.sweep(now);
    this.budgets.sweep(now);
    this.fallback?.sweep();
    if (this.redis.isReady && !this.redis.health.failure) void this.missed.repair();
  }

  private async restore(key: Limited): Promise<void> {
    const request = {
      action: 'repair',
      now: this.parts.clock.now(),
      cost: 0,
      withPlan: true,
      oldestSlot: 0,
    } as const;
    await chargeWhenReady(this, key, request);
  }

  private async isBehindDatabase(
    { quota, budget }: Limited,
    { month, periods }: Calendar,
    [used = 0, credits = 0, , , , lifetime = 0]: ScriptReply,
  ): Promise<boolean> {
    const [account, counter] = await Promise.all([
      quota && this.accounts.readStored({ ownerId: quota.ownerId, month: month.label }),
      budget && this.budgets.readStored({ id: budget.id, periods }),
    ]);
    return (
      (account?.used ?? 0) > used ||
      (account?.credits ?? 0) > credits ||
      (counter?.used[LIFETIME] ?? 0) > lifetime
    );
  }

  /**
   * Handles a request while Redis is failing. Only a request that an enforced limit might refuse needs Redis. Management
   * calls always go through, so keys can still be revoked. So do settlements, which would otherwise time out and be
   * charged in full.
   */
  private async withoutRedis(key: Limited, request: ChargeRequest, error: unknown): Promise<Charge> {
    const { action, withPlan, now } = request;
    const { cause } = this.redis.health.chargeFailed(error);
    const mayBeRefused = withPlan && isLimited(key, request);
    if (mayBeRefused && !this.parts.settings.redis?.limitsPerNodeWhileDown) {
      const problem = cause === 'unreachable' ? 'cannot reach Redis' : 'cannot count limits in Redis';
      throw new KeywardError('UNAVAILABLE', `Keyward ${problem}. Try again shortly.`, {
        retryAfterSeconds: 1,
      });
    }
    const fallback = (this.fallback ??= new MemoryLimiter(this.parts, this.usage));
    for (const counters of [this.accounts, this.budgets, fallback.accounts, fallback.budgets])
      counters.isOnlySpender = false;
    // The other nodes' settlements decide how much of the quota is left for this one.
    if (action === 'settle' && key.quota)
      await fallback.accounts.load(key.quota.ownerId, calendarAt(now, key.timeZone).month.label, now);
    const charge = await chargeWhenReady(fallback, key, request);
    if (action === 'settle' || action === 'repair') this.missed.add(key);
    return charge;
  }
}

function withoutLimits(request: ChargeRequest): Charge {
  const charge = new Charge();
  charge.spend(request, null, 0);
  return charge;
}

/**
 * Returns a key prefix that is unique to this instance. Instances may share a Redis, they all have the same
 * default tenant id, and one may even be a copy of another's database.
 */
async function prefixOf(sql: Sql): Promise<string> {
  const [{ mark }] = (await sql('SELECT instance_id || current_database() AS mark FROM change_head')) as [
    { mark: string },
  ];
  return `keyward:${sha256(mark).slice(0, 12)}`;
}

function isLimited({ rateLimits, ownerRateLimits, quota, budget }: Limited, request: ChargeRequest): boolean {
  return (
    (rateCostOf(request) > 0 && [...rateLimits, ...ownerRateLimits].some(({ watchOnly }) => !watchOnly)) ||
    (needsUnits(request) && (enforcedLimit(quota) !== null || budget !== null))
  );
}
