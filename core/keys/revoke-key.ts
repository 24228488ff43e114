import { z } from 'zod';
import { admins } from '../access/rules';
import { staleKey } from '../changes/stale';
import { command } from '../operations/operation';
import { lockManagedKey } from './key-access';
import { revokeKeyInput } from './key-schemas';
import { aboutKey, keyRelations, keyView, toKeyView } from './key-view';

export const revokeKey = command({
  name: 'keys.revoke',
  input: revokeKeyInput,
  output: z.object({ key: keyView, already_revoked: z.boolean() }),
  access: admins,
  audit: 'key.revoked',
  async run(context, { id, reason }) {
    const { db, now } = context;
    const key = await lockManagedKey(context, id);
    const before = toKeyView(key, now);
    // A repeated revoke waits for the nodes as well, since the first may still be waiting for them.
    const stale = [staleKey(key)];
    if (key.revokedAt) return { result: { key: before, already_revoked: true }, audit: null, stale };

    const revoked = await db.apiKey.update({
      where: { id },
      data: { revokedAt: now, revokedReason: reason || null, updatedAt: now },
      include: keyRelations,
    });
    const after = toKeyView(revoked, now);
    return {
      result: { key: after, already_revoked: false },
      audit: { ...aboutKey(key), before, after },
      stale,
    };
  },
});
