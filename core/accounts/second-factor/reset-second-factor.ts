import { z } from 'zod';
import { local, OPERATOR } from '../../access/rules';
import { byId } from '../../input/fields';
import { command } from '../../operations/operation';
import { lockManagedUser } from '../../users/user-access';
import { aboutUser } from '../../users/user-view';
import { endAccess } from '../sessions';
import { NO_SECOND_FACTOR } from './codes';

/** It takes a shell on the server, so that nobody who can send a reset link can also skip a second factor. */
export const resetSecondFactor = command({
  name: 'accounts.resetSecondFactor',
  input: byId,
  output: z.null(),
  access: local,
  audit: 'user.second_factor_disabled',
  async run(context, { id }) {
    const user = await lockManagedUser({ ...context, grant: OPERATOR }, id);
    await context.db.user.update({ where: { id }, data: NO_SECOND_FACTOR });
    await endAccess(context.db, id);
    return { result: null, audit: aboutUser(user), stale: [] };
  },
});
