import type { Source } from './source';

const PLAIN_SHA_256 = 1;

/** Stratum's `api_keys` table. */
export const stratum: Source = {
  recognizes: (row) => row.has('tenant_id', 'key_hash', 'key_prefix', 'hash_version'),
  keySources: ['header:x-api-key'],
  caveat:
    'Stratum refuses the keys of a suspended or archived tenant, and this file does not say which those are. Import only active tenants.',
  converted: { hash_version: 'hash' },
  withoutScopes: ['read'],
  hasManagementScopes: true,
  convert(row) {
    if ((row.number('hash_version') ?? PLAIN_SHA_256) === PLAIN_SHA_256) return {};
    row.lose(
      'hmac_keys',
      'The hash is an HMAC under Stratum’s secret, which Keyward cannot check. The key is left out, so issue a new one.',
      'hash_version',
    );
    return null;
  },
};
