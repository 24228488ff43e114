import { z } from 'zod';
import { adminsAndOwners } from '../access/rules';
import { staleKey } from '../changes/stale';
import { notifyOwners } from '../notifications/notify-owners';
import { command } from '../operations/operation';
import { endGraceBefore } from './end-grace';
import { findVisibleKey, lockManagedKey } from './key-access';
import { revokeKeyInput } from './key-schemas';
import { aboutKey, keyView, keyViewFor, toKeyView } from './key-view';
import { revokeAll } from './revoke-all';

export const revokeKey = command({
  name: 'keys.revoke',
  input: revokeKeyInput,
  output: z.object({ key: keyView, already_revoked: z.boolean() }),
  access: adminsAndOwners,
  audit: 'key.revoked',
  async run(context, { id, reason }) {
    const { now } = context;
    const key = await lockManagedKey(context, id);
    const already_revoked = (await revokeAll(context, { id }, reason || null)) === 0;
    if (!already_revoked) await notifyOwners(context, 'key.revoked', [id], { reason: reason || null });
    const revoked = await findVisibleKey(context, { id });
    return {
      result: { key: keyViewFor(context, revoked), already_revoked },
      audit: already_revoked
        ? null
        : { ...aboutKey(key), before: toKeyView(key, now), after: toKeyView(revoked, now) },
      // A repeated revoke waits for the nodes as well, since the first may still be waiting for them.
      stale: [staleKey(key), ...(await endGraceBefore(context, id))],
    };
  },
});
