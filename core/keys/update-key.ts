import { admins } from '../access/rules';
import { staleKey } from '../changes/stale';
import { conflict } from '../errors';
import { command } from '../operations/operation';
import { lockManagedKey } from './key-access';
import { toKeyColumns } from './key-columns';
import { updateKeyInput } from './key-schemas';
import { aboutKey, keyRelations, keyView, toKeyView } from './key-view';

export const updateKey = command({
  name: 'keys.update',
  input: updateKeyInput,
  output: keyView,
  access: admins,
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
    const changes = keepsExpiry ? { ...settings, expires_at: undefined } : settings;
    const columns = await toKeyColumns(context, changes, { ...key, userRole: key.user?.role ?? null }, key);
    const updated = await db.apiKey.update({
      where: { id },
      data: { ...columns, updatedAt: now },
      include: keyRelations,
    });
    const after = toKeyView(updated, now);
    return { result: after, audit: { ...aboutKey(updated), before, after }, stale: [staleKey(key)] };
  },
});
