import { isTokenId } from '@/core/checking/verification/id-tokens';
import { BadRow } from '../rows/cells';
import type { Source } from './source';

/** Laravel Sanctum's `personal_access_tokens` table. A token is `id|secret`, and the table has the secret's SHA-256. */
export const sanctum: Source = {
  recognizes: (row) => row.has('token') && (row.has('tokenable_type') || row.has('tokenable_id')),
  keySources: ['bearer'],
  caveat:
    'If config/sanctum.php sets "expiration", tokens also expire that many minutes after they were created. That is not in this file, so put the result in expires_at.',
  copied: { token: 'hash' },
  converted: {
    id: 'prefix',
    tokenable_id: 'external_id',
    tokenable_type: 'external_id',
    abilities: 'scopes',
  },
  withoutScopes: 'nothing',
  convert(row) {
    const prefix = `${row.text('id') ?? ''}|`;
    if (!isTokenId(prefix))
      throw new BadRow(
        'id',
        'A Sanctum token begins with the id of its row, so the export needs that column.',
      );
    // Users and teams are numbered separately, and user 5 must not get the keys of team 5.
    const [id, model = 'User'] = [row.text('tokenable_id'), row.text('tokenable_type')];
    const isUser = /^(App\\+(Models\\+)?)?users?$/i.test(model);
    return { prefix, external_id: id && (isUser ? id : `${model}:${id}`), scopes: row.list('abilities') };
  },
};
