import { z } from 'zod';
import { describeActor } from '../access/actor';
import { admins } from '../access/rules';
import { staleKey } from '../changes/stale';
import { command } from '../operations/operation';
import { toKeyColumns } from './key-columns';
import { assertRoomForKey, lockOwner } from './key-owner';
import { createKeyInput } from './key-schemas';
import { generateKey } from './key-secret';
import { aboutKey, issuedKeyView, keyRelations, toKeyView } from './key-view';

export const createKey = command({
  name: 'keys.create',
  input: createKeyInput.extend({ marker: z.enum(['ak_', 'sk_live_']).default('ak_') }),
  output: issuedKeyView,
  access: admins,
  audit: 'key.created',
  async run(context, { marker, ...input }) {
    const { db, actor, now } = context;
    const owner = await lockOwner(context, input);
    const settings = { ...input, scopes: input.scopes ?? ['read', 'write'] };
    const columns = await toKeyColumns(context, settings, owner);
    await assertRoomForKey(context, owner);

    const { plaintext, prefix, hash } = generateKey(marker);
    const key = await db.apiKey.create({
      data: {
        ...columns,
        tenantId: owner.tenantId,
        userId: owner.userId,
        groupId: owner.groupId,
        prefix,
        hash,
        createdById: actor.type === 'user' ? actor.id : null,
        createdByName: describeActor(actor).name,
        createdAt: now,
        updatedAt: now,
      },
      include: keyRelations,
    });
    const view = toKeyView(key, now);
    return {
      result: { ...view, plaintext_key: plaintext },
      audit: { ...aboutKey(key), after: view },
      stale: [staleKey(key)],
    };
  },
});
