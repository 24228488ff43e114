import { adminsAndPortalUsers } from '../access/rules';
import { staleKey } from '../changes/stale';
import { conflict } from '../errors';
import { command } from '../operations/operation';
import { lockManagedKey } from './key-access';
import { toKeyColumns } from './key-columns';
import { ownerOf } from './key-owner';
import { updateKeyInput } from './key-schemas';
import { aboutKey, keyRelations, keyView, keyViewFor, toKeyView } from './key-view';

export const updateKey = command({
  name: 'keys.update',
  input: updateKeyInput,
  output: keyView,
  access: adminsAndPortalUsers,
  audit: 'key.updated',
  async run(context, { id, ...settings }) {
    const { db, now } = context;
    const key = await lockManagedKey(context, id);
    const before = toKeyView(key, now);
    if (before.status === 'revoked') throw conflict('A revoked key cannot be changed.');

    const keepsExpiry =
      settings.expires_at === undefined || settings.expires_at?.getTime() === key.expiresAt?.getTime();
    if (!keepsExpiry && before.status === 'expired') {
      throw conflict('An expired key cannot be given a new expiry. Create a new key instead.');
    }
    if (!keepsExpiry && key.successorId)
      throw conflict('This key was rotated, and ends with its grace period.');
    const changes = keepsExpiry ? { ...settings, expires_at: undefined } : settings;
    const columns = await toKeyColumns(context, changes, ownerOf(key), key);
    const updated = await db.apiKey.update({
      where: { id },
      data: { ...columns, updatedAt: now },
      include: keyRelations,
    });
    const after = toKeyView(updated, now);
    return {
      result: keyViewFor(context, updated),
      audit: { ...aboutKey(updated), before, after },
      stale: [staleKey(key)],
    };
  },
});
