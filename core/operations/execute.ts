import type { z } from 'zod';
import type { Caller } from '../access/actor';
import { recordAudit } from '../audit/record-audit';
import { waitForNodes } from '../changes/wait-for-nodes';
import type { Transaction } from '../database/types';
import { forbidden, KeywardError } from '../errors';
import { parseInput } from '../input/parse-input';
import { announceChange } from '../notifications/announce-change';
import { publicError } from '../public-error';
import type { Runtime } from '../runtime';
import type { Operation } from './operation';

/** The only way to run an operation. Whatever goes wrong, it throws a `KeywardError`. */
export async function execute<Result>(
  runtime: Runtime,
  caller: Caller,
  operation: Operation<z.ZodType, Result>,
  rawInput: unknown,
): Promise<Result> {
  try {
    return await authorizeAndRun(runtime, caller, operation, rawInput);
  } catch (error) {
    throw publicError(error, runtime.log);
  }
}

async function authorizeAndRun<Result>(
  runtime: Runtime,
  caller: Caller,
  operation: Operation<z.ZodType, Result>,
  rawInput: unknown,
): Promise<Result> {
  const { actor, ip } = caller;
  const grant = operation.access.grant(caller);
  if (grant === null) {
    throw actor.type === 'anonymous'
      ? new KeywardError('UNAUTHORIZED', 'You are not signed in, or your session has ended.')
      : forbidden(operation.access.refusal);
  }
  const input = parseInput(operation.input, rawInput);
  const context = { ...runtime, actor, grant, ip, now: new Date(runtime.clock.now()) };
  if (operation.kind === 'query') return operation.run(context, input);

  const prepared = await operation.prepare?.(context, input);
  const { result, audit, stale, afterCommit } = await inTransaction(
    runtime,
    operation.timeoutMs,
    async (db) => {
      const outcome = await operation.run({ ...context, db }, input, prepared);
      if (outcome.audit) {
        await recordAudit({ ...context, db }, operation.audit, outcome.audit);
        await announceChange({ ...context, db }, operation.audit, outcome.audit);
      }
      if (outcome.stale.length > 0) await db.change.create({ data: { subjects: outcome.stale } });
      return outcome;
    },
  );
  if (audit) runtime.log.info({ actor: actor.type, target: audit.target.id }, operation.audit);
  if (stale.length > 0) await waitForNodes(runtime);
  return afterCommit ? afterCommit() : result;
}

function inTransaction<Result>(
  runtime: Runtime,
  timeout = 30_000,
  work: (db: Transaction) => Promise<Result>,
): Promise<Result> {
  // If this process freezes, PostgreSQL frees its row locks in under a lease, so others can still revoke.
  const idleLimit = String(Math.round(runtime.settings.leaseMs * 0.9));
  return runtime.db.$transaction(
    async (db) => {
      await db.$executeRaw`SELECT set_config('idle_in_transaction_session_timeout', ${idleLimit}, true)`;
      return work(db);
    },
    { isolationLevel: 'ReadCommitted', maxWait: 10_000, timeout },
  );
}
