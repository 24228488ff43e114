import { byRestriction } from '@/core/checking/verification/restrictions';
import { plainName } from './column-names';

/** Each field with its common aliases. Case, spaces and punctuation are ignored. */
const ALIASES = {
  key: 'api_key token api_token access_token secret secret_key api_secret plaintext plaintext_key raw_key key_value',
  hash: 'key_hash api_key_hash hashed_key token_hash hashed_token secret_hash digest key_digest token_digest sha256 sha256_hash key_sha256 bcrypt bcrypt_hash',
  prefix: 'key_prefix api_key_prefix token_prefix start',
  name: 'key_name token_name label title',
  description: 'note notes comment comments',
  owner_email: 'email email_address mail owner user user_email customer customer_email account_email',
  owner_name: 'user_name customer_name full_name',
  external_id: 'owner_external_id user_external_id customer_external_id external_user_id',
  tenant: 'tenant_id',
  scopes: 'scope permissions permission abilities',
  role: 'role_name role_id',
  expires_at:
    'expires expires_on expiry expiry_date expiration expiration_date expire_at expire_date valid_until',
  created_at: 'created created_on created_date creation_date date_created issued_at',
  last_used_at: 'last_used last_used_on last_use last_seen last_seen_at',
  status: 'state key_status',
  active: 'is_active enabled is_enabled is_valid',
  revoked:
    'is_revoked disabled is_disabled deleted is_deleted inactive is_inactive blocked is_blocked suspended is_suspended banned is_banned deactivated is_deactivated',
  revoked_at:
    'revoked_on revocation_date disabled_at deleted_at suspended_at blocked_at banned_at deactivated_at',
  revoked_reason: 'revocation_reason',
  rate_limit_max: 'rate_limit rate_limit_per_minute requests_per_minute rpm',
  rate_limit_window: 'rate_window',
  budget_limit: '',
  budget_period: '',
  budget_remaining: 'remaining remaining_credits credits_remaining remaining_requests remaining_uses',
  paused: '',
  ...byRestriction(({ importNames }, name) => `allowed_${name} restrictions_${name} ${importNames}`),
  metadata: 'meta',
  uid: '',
  actions: '',
  indexes: '',
};

export type Field = keyof typeof ALIASES;
export const FIELDS = Object.keys(ALIASES) as Field[];

export const FIELD_BY_NAME = new Map(
  FIELDS.flatMap((field) =>
    [field, ...ALIASES[field].split(' ').filter(Boolean)].map((name) => [plainName(name), field] as const),
  ),
);
