import { adminsAndOwners } from '../access/rules';
import { staleKey } from '../changes/stale';
import { command } from '../operations/operation';
import { inheritFromKey } from './inherit-from-key';
import { assertNotRepeated, issueKey, issuingFields } from './issue-key';
import { toKeyColumns } from './key-columns';
import { assertRoomForKey, lockOwner } from './key-owner';
import { createKeyInput } from './key-schemas';
import { aboutKey, issuedKeyView, toKeyView } from './key-view';

export const createKey = command({
  name: 'keys.create',
  input: createKeyInput.extend(issuingFields),
  output: issuedKeyView,
  access: adminsAndOwners,
  audit: 'key.created',
  async run(context, input) {
    const { grant, now } = context;
    await assertNotRepeated(context, input);
    const owner = await lockOwner(context, input);
    const scopes = input.scopes ?? (grant.as === 'admin' ? ['read', 'write'] : ['read']);
    const chosen = await toKeyColumns(context, { ...input, scopes }, owner);
    const columns =
      grant.as === 'owner' && grant.key ? await inheritFromKey(context, grant.key, chosen) : chosen;
    await assertRoomForKey(context, owner);

    const { key, shownOnce } = await issueKey(context, owner, columns, input);
    return {
      result: shownOnce,
      audit: { ...aboutKey(key), after: toKeyView(key, now) },
      stale: [staleKey(key)],
    };
  },
});
