import { isObject } from '../files/json-rows';
import type { Source } from './source';

/** The `APIKey` model of djangorestframework-api-key, from `dumpdata` or from its table. */
export const drf: Source = {
  recognizes(row) {
    const fields = row.get('fields');
    return row.has('model') && isObject(fields)
      ? 'hashed_key' in fields
      : row.has('prefix', 'hashed_key', 'revoked', 'expiry_date');
  },
  keySources: [],
  caveat:
    'Its clients send "Authorization: Api-Key KEY" by default, which the gateway and the auth hook do not read. Pass the key to the verify route, or have them send it as a bearer token.',
  split: () => (record) => {
    const { model, fields } = Object.fromEntries(record);
    if (model === undefined || !isObject(fields)) return [record];
    // A dump of a whole app has other models too.
    return 'hashed_key' in fields ? [Object.entries(fields)] : [];
  },
  copied: { user: 'external_id', user_id: 'external_id' },
  withoutScopes: 'all',
};
