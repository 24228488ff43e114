import { z } from 'zod';
import { adminsAndPortalUsers } from '../access/rules';
import { query } from '../operations/operation';
import { sha256 } from '../tokens';
import { findVisibleKey } from './key-access';
import { MAX_KEY_BYTES } from './key-format';
import { keyView, keyViewFor } from './key-view';

/** Finds the record of a pasted key. */
export const lookUpKey = query({
  name: 'keys.lookUp',
  input: z.strictObject({ key: z.string().max(MAX_KEY_BYTES) }),
  output: keyView,
  access: adminsAndPortalUsers,
  async run(context, { key }) {
    // Keys get copied along with their surroundings: "Bearer …", quotes, or `API_KEY=…`.
    const plaintext = /(ak_|sk_live_)[0-9a-f]{64}/.exec(key)?.[0] ?? key.trim();
    return keyViewFor(context, await findVisibleKey(context, { hash: sha256(plaintext) }));
  },
});
