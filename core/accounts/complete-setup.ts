import { anyone } from '../access/rules';
import { whenDuplicate } from '../database/failures';
import { lockRow } from '../database/row-locks';
import { command } from '../operations/operation';
import { emailTaken } from '../users/user-access';
import { aboutUser, toUserView, userView } from '../users/user-view';
import { setupInput } from './account-schemas';
import { deadLink, findLink } from './links';
import { hasOperator } from './needs-setup';

export const completeSetup = command({
  name: 'accounts.completeSetup',
  input: setupInput,
  output: userView,
  access: anyone,
  audit: 'instance.set_up',
  async prepare(context, { token, password }) {
    await findLink(context, token, ['setup']);
    return context.passwords.hash(password);
  },
  async run({ db, now }, { email, name }, passwordHash) {
    // Each start prints its own link. The lock makes sure that only one of them creates an operator.
    const tenant = await db.tenant.findFirstOrThrow({ where: { isDefault: true } });
    await lockRow(db, 'tenant', tenant.id);
    if (await hasOperator(db)) throw deadLink();

    await db.oneTimeLink.deleteMany({ where: { purpose: 'setup' } });
    const user = await db.user
      .create({ data: { email, name, passwordHash, role: 'operator', tenantId: tenant.id, createdAt: now } })
      .catch(whenDuplicate(emailTaken()));
    const view = toUserView(user);
    return { result: view, audit: { ...aboutUser(user), after: view }, stale: [] };
  },
});
