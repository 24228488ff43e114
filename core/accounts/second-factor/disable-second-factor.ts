import { z } from 'zod';
import { accountHolders } from '../../access/rules';
import { command } from '../../operations/operation';
import { aboutUser } from '../../users/user-view';
import { codeInput } from '../account-schemas';
import { countAttempt, perSecondFactor } from '../throttle';
import { NO_SECOND_FACTOR, spendCode } from './codes';

export const disableSecondFactor = command({
  name: 'accounts.disableSecondFactor',
  input: codeInput,
  output: z.null(),
  access: accountHolders,
  audit: 'user.second_factor_disabled',
  prepare: (context) => countAttempt(context, [perSecondFactor(context.grant.id)]),
  async run(context, { code }) {
    const { db, grant: user } = context;
    await spendCode(context, user.id, code);
    await db.user.update({ where: { id: user.id }, data: NO_SECOND_FACTOR });
    return { result: null, audit: aboutUser(user), stale: [] };
  },
});
