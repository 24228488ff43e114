import { z } from 'zod';
import { accountHolders } from '../access/rules';
import { command } from '../operations/operation';
import { aboutUser } from '../users/user-view';
import { changePasswordInput } from './account-schemas';
import { confirmPassword } from './confirm-password';
import { storePassword } from './store-password';

/** Ends the user's other sessions. */
export const changePassword = command({
  name: 'accounts.changePassword',
  input: changePasswordInput,
  output: z.null(),
  access: accountHolders,
  audit: 'user.password_changed',
  async prepare(context, { current_password, password }) {
    await confirmPassword(context, current_password);
    return context.passwords.hash(password);
  },
  async run(context, _input, passwordHash) {
    const { grant: user } = context;
    await storePassword(context, user.id, passwordHash, user.sessionId);
    return { result: null, audit: aboutUser(user), stale: [] };
  },
});
