import { z } from 'zod';
import { accountHolders } from '../../access/rules';
import { command } from '../../operations/operation';
import { aboutUser } from '../../users/user-view';
import { codeInput } from '../account-schemas';
import { endAccess } from '../sessions';
import { countAttempt, perSecondFactor } from '../throttle';
import { newRecoveryCodes, spendCode } from './codes';

/** Puts the second factor in force and gives recovery codes. Repeated, it replaces those codes. */
export const enableSecondFactor = command({
  name: 'accounts.enableSecondFactor',
  input: codeInput,
  output: z.object({ recovery_codes: z.array(z.string()) }),
  access: accountHolders,
  audit: 'user.second_factor_enabled',
  prepare: (context) => countAttempt(context, [perSecondFactor(context.grant.id)]),
  async run(context, { code }) {
    const { db, grant: user } = context;
    await spendCode(context, user.id, code);
    const { shown, hashes } = newRecoveryCodes();
    await db.user.update({ where: { id: user.id }, data: { recoveryCodes: hashes } });
    await endAccess(db, user.id, user.sessionId);
    return { result: { recovery_codes: shown }, audit: aboutUser(user), stale: [] };
  },
});
