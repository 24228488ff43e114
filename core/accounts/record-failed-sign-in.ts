import { recordAudit } from '../audit/record-audit';
import { DAY } from '../clock';
import type { User } from '../database/types';
import type { WriteContext } from '../operations/operation';
import { aboutUser } from '../users/user-view';
import { countInWindow } from './throttle';

type Reason = 'wrong_password' | 'wrong_code' | 'suspended';

/** Which of a day's failures become events. Anyone can cause them, and the trail is never pruned. */
const RECORDED = [1, 2, 3, 4, 5, 10, 20, 50, 100, 200, 500];

const NOBODY = { tenantId: null, target: { id: null, name: null } };

/**
 * `user` is null when the typed address has no account. The same work is then done and undone, so that the time
 * it takes does not tell who has one.
 */
export async function recordFailedSignIn(
  context: WriteContext<unknown>,
  { email, user }: { email: string; user: User | null },
  reason: Reason,
): Promise<void> {
  const { db } = context;
  const { attempts } = await countInWindow(context, `failed ${reason} ${email}`, DAY);
  if (!RECORDED.includes(attempts)) return;
  await db.$executeRaw`SAVEPOINT failed_sign_in`;
  await recordAudit(context, 'user.sign_in_failed', {
    ...(user ? aboutUser(user) : NOBODY),
    actor: { type: 'anonymous' },
    after: { reason, failures_in_a_day: attempts },
  });
  await (user ? db.$executeRaw`RELEASE failed_sign_in` : db.$executeRaw`ROLLBACK TO failed_sign_in`);
}
