import { z } from 'zod';
import { anyone } from '../access/rules';
import { NOT_DELETED } from '../database/search';
import { command } from '../operations/operation';
import { assertSignUpIsOpen } from '../portal/portal-settings';
import { accountMail } from './account-mail';
import { emailInput } from './account-schemas';
import { issueLink } from './links';
import { sendWithoutWaiting, throttleMailTo } from './mail-to-stranger';

/** No account exists until the address is confirmed, so nobody can take one in someone else's name. */
export const requestSignUp = command({
  name: 'accounts.requestSignUp',
  input: emailInput,
  output: z.null(),
  access: anyone,
  audit: 'user.sign_up_requested',
  async prepare(context, { email }) {
    await assertSignUpIsOpen(context.db);
    return throttleMailTo(context, email);
  },
  async run(context, { email }) {
    const { db, settings } = context;
    const { url } = await issueLink(context, 'sign_up', { email });
    const mail = (await db.user.findFirst({ where: { email, ...NOT_DELETED } }))
      ? await accountMail(db, 'already_signed_up', email, `${settings.publicUrl}/sign-in`)
      : await accountMail(db, 'sign_up', email, url);
    return {
      result: null,
      audit: { tenantId: null, target: { id: null, name: email } },
      stale: [],
      afterCommit: sendWithoutWaiting(context, mail),
    };
  },
});
