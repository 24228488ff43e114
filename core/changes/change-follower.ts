import { randomUUID } from 'node:crypto';
import type pg from 'pg';
import { dropSession, openSession } from '../database/connect';
import { fingerprintOf } from '../meilisearch/master-key';
import type { Runtime } from '../runtime';
import type { Stale } from './stale';

/** A node that is further behind than this empties its cache instead of catching up. */
const MOST_CHANGES = 1000;
const RETRY_MS = 250;

/**
 * Keeps this node's cache true. Each round records a lease, reads the change log, applies it, and only then
 * lets the cache use that lease. NOTIFY merely starts a round early: nothing depends on its arrival.
 */
export class ChangeFollower {
  readonly nodeId = randomUUID();
  private applied = -1;
  private session: pg.Client | undefined;
  private following: Promise<void> | undefined;
  private stopped = false;
  private roundIsDue = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly databaseUrl: string,
    private readonly describe: () => object = () => ({}),
  ) {}

  async start(): Promise<void> {
    await this.round();
    this.following = this.follow();
  }

  /** Gives up the lease, so that writers need not wait for it to run out. */
  async stop(): Promise<void> {
    this.stopped = true;
    this.wake?.();
    await this.following;
    this.runtime.keyCache.trustUntil(-Infinity);
    try {
      await this.session?.query('DELETE FROM nodes WHERE id = $1', [this.nodeId]);
    } catch (error) {
      this.runtime.log.warn({ err: error }, 'the lease could not be given up, and will run out instead');
    }
    this.disconnect();
  }

  private async follow(): Promise<void> {
    const { log, settings } = this.runtime;
    let failing = false;
    for (;;) {
      if (failing || !this.roundIsDue) await this.pause(failing ? RETRY_MS : settings.leaseMs / 5);
      if (this.stopped) return;
      try {
        await this.round();
        if (failing) log.info({}, 'reading the change log again');
        failing = false;
      } catch (error) {
        if (!failing)
          log.warn({ err: error }, 'cannot read the change log; the cache lasts until its lease ends');
        failing = true;
        this.disconnect();
      }
    }
  }

  private async round(): Promise<void> {
    const { clock, keyCache, settings } = this.runtime;
    const session = (this.session ??= await this.connect());
    this.roundIsDue = false;

    // The lease is committed before the log is read. A writer that saw no lease for this node has therefore
    // committed before the read, and its change is in it.
    const leaseStart = clock.monotonic();
    await session.query(
      `INSERT INTO nodes (id, applied, lease_ms, master_key, about, lease_expires_at)
       VALUES ($1, $2, $3, $4, $5, clock_timestamp() + $3::int * interval '1 millisecond')
       ON CONFLICT (id) DO UPDATE
       SET applied = excluded.applied, about = excluded.about, lease_expires_at = excluded.lease_expires_at`,
      [
        this.nodeId,
        this.applied,
        settings.leaseMs,
        settings.masterKey ? fingerprintOf(settings.masterKey) : null,
        this.describe(),
      ],
    );
    const { rows } = await session.query<{ head: string; subjects: Stale[] | null }>(
      `SELECT head.position AS head, changes.subjects FROM change_head head
       LEFT JOIN changes ON changes.position > $1 AND head.position - $1 <= ${MOST_CHANGES}`,
      [this.applied],
    );

    const head = Number(rows[0]?.head);
    if (head !== this.applied) {
      const changes = rows.map(({ subjects }) => subjects).filter((subjects) => subjects !== null);
      const missedSome = changes.length !== head - this.applied;
      keyCache.forget(missedSome ? ['everything'] : changes.flat());
      this.applied = head;
      this.roundIsDue = true;
    }
    keyCache.trustUntil(leaseStart + settings.leaseMs);
  }

  private async connect(): Promise<pg.Client> {
    const session = await openSession({
      connectionString: this.databaseUrl,
      application_name: 'keyward-follower',
      query_timeout: this.runtime.settings.leaseMs,
    });
    const startRound = (): void => {
      if (this.session !== session) return;
      this.roundIsDue = true;
      this.wake?.();
    };
    session.on('notification', startRound).on('error', startRound);
    this.session = session;
    await session.query('LISTEN keyward_changes');
    return session;
  }

  private disconnect(): void {
    if (this.session) dropSession(this.session);
    this.session = undefined;
  }

  private pause(ms: number): Promise<void> {
    if (this.stopped) return Promise.resolve();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
