import { MINUTE } from '../clock';
import type { Transaction } from '../database/types';
import type { Runtime } from '../runtime';

/** Runs `work` in a transaction, unless another node is doing the job of this name right now. */
export async function onOneNode(
  { db, clock }: Runtime,
  name: string,
  work: (occasion: { db: Transaction; now: Date }) => Promise<void>,
): Promise<void> {
  await db.$transaction(
    async (transaction) => {
      // The time-out frees the lock of a node that freezes.
      const [{ mine }] = await transaction.$queryRaw<[{ mine: boolean }]>`
        SELECT pg_try_advisory_xact_lock(hashtextextended(${name}, 0)) AS mine,
               set_config('idle_in_transaction_session_timeout', '30s', true)`;
      if (mine) await work({ db: transaction, now: new Date(clock.now()) });
    },
    { isolationLevel: 'ReadCommitted', maxWait: 10_000, timeout: MINUTE },
  );
}
