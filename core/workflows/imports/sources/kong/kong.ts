import { SECOND } from '@/core/base/clock';
import { isObject } from '@/core/base/input/is-object';
import { BadRow } from '../../rows/cells';
import type { ForeignRow } from '../foreign-row';
import { keyNamesIn, splitConsumers } from './consumers';
import { pluginCells } from './plugins';
import type { Source } from '../source';

/** decK fills these in when it syncs. Imported as they are, they would be keys that anyone who has read the file knows. */
const PLACEHOLDER = /\$\{\{|^\{vault:\/\//;

/** Kong's `GET /key-auths`, and its declarative configuration as decK writes it. */
export const kong: Source = {
  recognizes: (row, rest) =>
    '_format_version' in rest ||
    row.has('keyauth_credentials') ||
    (row.has('key', 'consumer') && (isObject(row.get('consumer')) || row.has('ttl'))),
  keySources: (rest) => keyNamesIn(rest).flatMap((name) => [`header:${name.toLowerCase()}`, `query:${name}`]),
  caveat:
    'Kong limits consumers with plugins and ACL groups. Only those in this file were read, and the Admin API’s list of keys has none, so prefer a full decK dump.',
  split: splitConsumers,
  converted: {
    consumer: 'external_id',
    custom_id: 'external_id',
    username: 'owner_name',
    ttl: 'expires_at',
    tags: 'metadata',
    plugins: 'rate_limit_max',
  },
  ignored: 'jwt_secrets basicauth_credentials hmacauth_credentials oauth2_credentials mtls_auth_credentials',
  lost: {
    acls: 'ACL groups decided which services and routes the key could call. It can call all of the tenant’s APIs.',
    groups: 'The plugins of the consumer’s groups, such as their rate limits, no longer apply.',
  },
  withoutScopes: 'all',
  convert(row) {
    if (PLACEHOLDER.test(row.text('key') ?? ''))
      throw new BadRow(
        'key',
        'This is a placeholder for a key. Export the keys with "deck gateway dump", which has their values.',
      );
    const consumer = isObject(row.get('consumer')) ? row.inner('consumer').text('id') : row.text('consumer');
    const tags = row.list('tags');
    return {
      external_id: row.text('custom_id') ?? row.text('username') ?? consumer,
      owner_name: row.text('username')?.slice(0, 100),
      expires_at: expiryOf(row),
      metadata: tags?.length ? { tags } : undefined,
      ...pluginCells(row),
    };
  },
};

/** Kong reports the seconds that a key has left. Zero means no expiry in a configuration, but none left in a response. */
function expiryOf(row: ForeignRow): string | undefined {
  const ttl = row.number('ttl');
  if (ttl === undefined || (ttl === 0 && !row.has('created_at'))) return undefined;
  const expiry = new Date(row.file.now.getTime() + ttl * SECOND);
  if (Number.isNaN(expiry.getTime())) throw new BadRow('ttl', 'Expected a number of seconds.');
  row.file.warnings.add(
    'A key’s ttl is the time that it had left, and is counted from now. So import a fresh export.',
  );
  return expiry.toISOString();
}
