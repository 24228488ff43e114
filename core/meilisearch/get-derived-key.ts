import { z } from 'zod';
import { keyView, toKeyView } from '../keys/key-view';
import { query } from '../operations/operation';
import { findDerivedKey, keyManagers } from './key-access';

export const getDerivedKey = query({
  name: 'meilisearch.getKey',
  input: z.strictObject({ key_or_uid: z.string() }),
  output: keyView,
  access: keyManagers('keys.get'),
  run: async (context, { key_or_uid }) => toKeyView(await findDerivedKey(context, key_or_uid), context.now),
});
