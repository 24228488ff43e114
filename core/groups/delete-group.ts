import { z } from 'zod';
import { admins } from '../access/rules';
import { staleKeysOf } from '../changes/stale';
import { byId } from '../input/fields';
import { revokeAll } from '../keys/revoke-all';
import { command } from '../operations/operation';
import { lockGroup } from './group-access';
import { aboutGroup, toGroupView } from './group-view';
import { retireGroups } from './retire-groups';

export const deleteGroup = command({
  name: 'groups.delete',
  input: byId,
  output: z.null(),
  access: admins,
  audit: 'group.deleted',
  async run(context, { id }) {
    const group = await lockGroup(context, id);
    await retireGroups(context.db, { id });
    const revoked_keys = await revokeAll(context, { groupId: id }, 'Its group was deleted');
    const audit = { ...aboutGroup(group), before: toGroupView(group), after: { revoked_keys } };
    return { result: null, audit, stale: [staleKeysOf(group)] };
  },
});
