import { anyone } from '../access/rules';
import { lockRow } from '../database/row-locks';
import { NOT_DELETED } from '../database/search';
import { KeywardError } from '../errors';
import { command } from '../operations/operation';
import { signInInput } from './account-schemas';
import { recordFailedSignIn } from './record-failed-sign-in';
import { accountSuspended, isSuspended, startedSession, startSession } from './sessions';
import { countAttempt, forgiveAttempt, perAccount, perAddress } from './throttle';

/** A burst of guesses queues for connections, for longer than Prisma would wait. */
const PATIENT = { maxWait: 10_000, timeout: 30_000 };

export const signIn = command({
  name: 'accounts.signIn',
  input: signInInput,
  output: startedSession,
  access: anyone,
  audit: 'user.signed_in',
  async prepare(context, { email, password }) {
    const allowances = [perAddress(context.ip), perAccount(email)];
    await countAttempt(context, allowances);
    const user = await context.db.user.findFirst({ where: { email, ...NOT_DELETED } });
    const recordFailure = (reason: 'wrong_password' | 'suspended'): Promise<void> =>
      context.db.$transaction(
        (db) => recordFailedSignIn({ ...context, db }, { email, user }, reason),
        PATIENT,
      );
    if (!(await context.passwords.matches(password, user?.passwordHash)) || !user) {
      await recordFailure('wrong_password');
      throw wrongCredentials();
    }
    await forgiveAttempt(context, allowances);
    if (await isSuspended(context.db, user)) {
      await recordFailure('suspended');
      throw accountSuspended();
    }
    return user;
  },
  async run(context, _input, { id, passwordHash }) {
    await lockRow(context.db, 'user', id);
    const user = await context.db.user.findFirst({ where: { id, passwordHash } });
    if (!user) throw wrongCredentials();
    return startSession(context, user, 'password');
  },
});

function wrongCredentials(): KeywardError {
  return new KeywardError('UNAUTHORIZED', 'That email and password do not match.');
}
