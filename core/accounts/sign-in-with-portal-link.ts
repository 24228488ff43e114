import { z } from 'zod';
import { anyone } from '../access/rules';
import { lockRow } from '../database/row-locks';
import { command } from '../operations/operation';
import { token } from './account-schemas';
import { deadLink, findLink, spendLink } from './links';
import { startedSession, startSession } from './sessions';

export const signInWithPortalLink = command({
  name: 'accounts.signInWithPortalLink',
  input: z.strictObject({ token }),
  output: startedSession,
  access: anyone,
  audit: 'user.signed_in',
  async run(context, input) {
    const link = await findLink(context, input.token, ['portal']);
    if (!link.user) throw deadLink();
    // A change of role voids the user's links under this lock, so a link that is spent is still a customer's.
    await lockRow(context.db, 'user', link.user.id);
    await spendLink(context, link);
    return startSession(context, link.user, 'portal_link');
  },
});
