import { setTimeout as sleep } from 'node:timers/promises';
import { KeywardError } from '../errors';
import type { Runtime } from '../runtime';

/** Covers clocks that run at slightly different speeds. */
export const LEASE_MARGIN_MS = 250;
const LONGEST_PAUSE_MS = 50;

/**
 * Returns once no node can answer from a cache that predates the changes committed so far: each has either
 * applied them, or has lost its lease and must read the log before it trusts its cache again.
 */
export async function waitForNodes({ db, clock, log }: Runtime): Promise<void> {
  const startedAt = clock.monotonic();
  try {
    const { position } = await db.changeHead.findFirstOrThrow();
    for (let pause = 1; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
      const behind = await db.$queryRaw<{ leaseMs: number }[]>`
        SELECT lease_ms AS "leaseMs" FROM nodes
        WHERE applied < ${position}
          AND lease_expires_at + ${LEASE_MARGIN_MS} * interval '1 millisecond' > clock_timestamp()`;
      // A lease runs from before a read of the log, so one that missed the change began before this wait did.
      const waited = clock.monotonic() - startedAt;
      if (behind.every(({ leaseMs }) => waited > leaseMs + LEASE_MARGIN_MS)) return;
      await sleep(pause);
    }
  } catch (error) {
    log.warn({ err: error }, 'a change could not be confirmed');
    throw new KeywardError(
      'UNAVAILABLE',
      'The change was saved, but the database failed before every server had confirmed it. Check it again shortly.',
    );
  }
}
