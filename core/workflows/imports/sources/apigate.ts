import type { Source } from './source';

/** APIGate's `api_keys` table. */
export const apigate: Source = {
  recognizes: (row) => row.has('hash', 'prefix', 'user_id', 'quota_bypass'),
  keySources: ['header:x-api-key', 'bearer', 'query:api_key'],
  caveat:
    'APIGate keeps rate limits and quotas in plans, and suspends users in another table. Neither is in this file, so give the owners their plans in Keyward.',
  converted: { user_id: 'external_id', group_id: 'external_id', scopes: 'scopes' },
  ignored: 'created_by quota_bypass',
  withoutScopes: 'all',
  convert(row) {
    if (row.flag('quota_bypass'))
      row.lose(
        'quota_bypass',
        'The key was exempt from its owner’s quota. In Keyward, the quota applies to it.',
      );
    const user = row.text('user_id');
    if (user && row.isSet('group_id'))
      row.lose(
        'group_id',
        'The key belonged to a group. It is given to its user, and counts against that user’s quota.',
      );
    const scopes = row.list('scopes');
    // In APIGate, an empty list allows everything.
    return { external_id: user ?? row.text('group_id'), scopes: scopes?.length ? scopes : undefined };
  },
};
