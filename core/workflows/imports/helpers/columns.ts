import { invalidField } from '@/core/base/errors';
import { looksSecret } from '@/core/base/keys/key-format';
import { byRestriction } from '@/core/checking/verification/restrictions';

/** Each field with its common aliases. Case, spaces and punctuation are ignored. */
const ALIASES = {
  key: 'api_key token api_token access_token secret secret_key api_secret plaintext plaintext_key raw_key key_value',
  hash: 'key_hash api_key_hash hashed_key token_hash hashed_token secret_hash digest key_digest token_digest sha256 sha256_hash key_sha256 bcrypt bcrypt_hash',
  prefix: 'key_prefix api_key_prefix token_prefix start',
  name: 'key_name token_name label title',
  description: 'note notes comment comments',
  owner_email: 'email email_address mail owner user user_email customer customer_email account_email',
  owner_name: 'user_name customer_name full_name',
  scopes: 'scope permissions permission abilities',
  role: 'role_name role_id',
  expires_at:
    'expires expires_on expiry expiry_date expiration expiration_date expire_at expire_date valid_until',
  created_at: 'created created_on created_date creation_date date_created issued_at',
  last_used_at: 'last_used last_used_on last_use last_seen last_seen_at',
  status: 'state key_status',
  active: 'is_active enabled is_enabled',
  revoked: 'is_revoked disabled is_disabled deleted is_deleted inactive blocked suspended',
  revoked_at: 'revoked_on revocation_date disabled_at deleted_at',
  revoked_reason: 'revocation_reason',
  rate_limit_max: 'rate_limit rate_limit_per_minute requests_per_minute rpm',
  rate_limit_window: 'rate_window',
  budget_limit: '',
  budget_period: '',
  paused: '',
  ...byRestriction(({ importNames }, name) => `allowed_${name} restrictions_${name} ${importNames}`),
  metadata: 'meta',
  uid: '',
  actions: '',
  indexes: '',
};

export type Field = keyof typeof ALIASES;
export const FIELDS = Object.keys(ALIASES) as Field[];

/** Ignoring a column with such a name could import a key with more access than it had. */
const LOOKS_RESTRICTIVE =
  /expir|revo[kc]|disabl|scope|permission|allow|whitelist|restrict|^valid(to|thr|till)/;
const HARMLESS = /^effectivescopes$|(ed|ation)by/;

/** Most exports have these columns, and ignoring them does not affect any key. */
const BOOKKEEPING = ['id', 'updatedat'];

const MAX_COLUMNS = 200;

function plain(header: string): string {
  return header
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]|utc\W*$/gu, '');
}

const FIELD_BY_NAME = new Map(
  FIELDS.flatMap((field) =>
    [field, ...ALIASES[field].split(' ').filter(Boolean)].map((name) => [plain(name), field] as const),
  ),
);

/** An `unclear` column must be explicitly mapped to a field or ignored. */
type Meaning = Field | 'ignore' | 'unclear';

/** Maps a file's column names to fields, and tracks which columns the file has. */
export class Columns {
  private readonly chosen = new Map<string, Meaning>(BOOKKEEPING.map((name) => [name, 'ignore']));
  private readonly seen = new Map<string, Meaning>();

  /** `choices` is the `columns` option, such as "Client secret=key, role=ignore". */
  constructor(choices = '') {
    for (const choice of choices.split(/[,;\n]/).filter((text) => text.trim())) {
      const [header = '', typed = ''] = choice.split(/=(?=[^=]*$)/).map(plain);
      const meaning = typed === 'ignore' ? typed : FIELD_BY_NAME.get(typed);
      if (!header || !meaning) {
        throw invalidField(
          'columns',
          `Expected pairs such as "Client secret=key, role=ignore". The fields are ${FIELDS.join(', ')}.`,
        );
      }
      this.chosen.set(header, meaning);
    }
  }

  meaningOf(header: string): Meaning {
    const name = plain(header);
    const unknown = LOOKS_RESTRICTIVE.test(name) && !HARMLESS.test(name) ? 'unclear' : 'ignore';
    return this.chosen.get(name) ?? FIELD_BY_NAME.get(name) ?? unknown;
  }

  /** Like `meaningOf`, but also records that the file has this column. */
  use(header: string): Meaning {
    let meaning = this.seen.get(header);
    if (!meaning) {
      meaning = this.meaningOf(header);
      if (this.seen.size < MAX_COLUMNS) this.seen.set(header, meaning);
    }
    return meaning;
  }

  used(): { name: string; field: Field | null; fate: 'imported' | 'ignored' }[] {
    return [...this.seen]
      .filter(([header]) => header !== '')
      .map(([header, meaning]) => ({
        name: shown(header),
        field: isField(meaning) ? meaning : null,
        fate: isField(meaning) ? 'imported' : 'ignored',
      }));
  }

  /** The columns that were ignored although the user did not ask for that. */
  unknown(): string[] {
    return [...this.seen]
      .filter(([header, meaning]) => header !== '' && meaning === 'ignore' && !this.chosen.has(plain(header)))
      .map(([header]) => shown(header));
  }
}

export function isField(meaning: Meaning): meaning is Field {
  return meaning !== 'ignore' && meaning !== 'unclear';
}

/**
 * In a malformed file, a key can appear in place of a column name, so only names that look like words are
 * shown.
 */
export function shown(header: string): string {
  const readsAsWords =
    /^[^\p{C}]{1,40}$/u.test(header) &&
    !/\d\D+\d+\D+\d|\d{5}|[a-z\d]{24}/i.test(header) &&
    !looksSecret(header);
  return readsAsWords ? header : '(name not shown)';
}
