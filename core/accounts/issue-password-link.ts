import { admins } from '../access/rules';
import { byId } from '../input/fields';
import { command } from '../operations/operation';
import { lockManagedUser } from '../users/user-access';
import { aboutUser } from '../users/user-view';
import { issuedLink, issueLink } from './links';

/** A link by which a user chooses a password: an invitation if they have none, otherwise a reset. */
export const issuePasswordLink = command({
  name: 'accounts.issuePasswordLink',
  input: byId,
  output: issuedLink,
  access: admins,
  audit: 'user.password_link_issued',
  async run(context, { id }) {
    const user = await lockManagedUser(context, id);
    const purpose = user.passwordHash === null ? 'invitation' : 'password_reset';
    await context.db.oneTimeLink.deleteMany({ where: { userId: id, purpose } });
    const link = await issueLink(context, purpose, { userId: id });
    return { result: link, audit: { ...aboutUser(user), after: { purpose } }, stale: [] };
  },
});
