import { isObject } from '@/core/base/input/is-object';
import type { Source } from './source';

/** The `APIKey` model of djangorestframework-api-key, from `dumpdata` or from its table. */
export const drf: Source = {
  recognizes(row) {
    const fields = row.get('fields');
    return row.has('model') && isObject(fields)
      ? 'hashed_key' in fields
      : row.has('prefix', 'hashed_key', 'revoked', 'expiry_date');
  },
  keySources: ['header:authorization'],
  split: () => (record) => {
    const { model, fields } = Object.fromEntries(record);
    if (model === undefined || !isObject(fields)) return [record];
    // A dump of a whole app has other models too.
    return 'hashed_key' in fields ? [Object.entries(fields)] : [];
  },
  copied: { user_id: 'external_id' },
  converted: { user: 'external_id' },
  withoutScopes: 'all',
  convert(row) {
    const user = row.text('user');
    return user?.includes('@') ? { owner_email: user } : { external_id: user };
  },
};
