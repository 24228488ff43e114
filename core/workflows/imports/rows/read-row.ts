import { z } from 'zod';
import { email, externalId, optionalText } from '@/core/base/input/fields';
import { checkInput } from '@/core/base/input/parse-input';
import { byRestriction, restrictionsInput } from '@/core/checking/verification/restrictions';
import { createKeyInput, type SettingName } from '@/core/resources/keys/helpers/key-schemas';
import { actionList, indexList, uid } from '@/core/resources/meilisearch/helpers/key-schemas';
import type { ReadingOptions } from '../helpers/import-schemas';
import { asId, asInteger, asList, asObject, asText, BadRow, type Cells, readBoolean } from './cells';
import { readBudget, type RowBudget } from './read-budget';
import { type Lifetime, readLifetime } from './read-lifetime';
import { readSecret, type Secret } from './read-secret';

const { name, description, scopes, rate_limit_max, rate_limit_window, metadata } = createKeyInput.shape;

/** A new setting does not compile until a row can give it, or it is listed here. */
type ReadElsewhere = 'role_id' | 'expires_at' | 'restrictions' | 'budget' | 'paused';
type NotImported = 'rate_limit_watch_only';

const settings = z.object({
  name,
  description,
  owner_email: email.optional(),
  owner_name: name,
  external_id: externalId.optional(),
  role: name,
  revoked_reason: optionalText(500),
  scopes,
  rate_limit_max,
  rate_limit_window,
  ...restrictionsInput.shape,
  metadata,
});

type Settings = z.output<typeof settings>;

const CONVERSIONS = Object.entries({
  name: asText,
  description: asText,
  owner_email: asText,
  owner_name: asText,
  external_id: (value: unknown) => asId(value, 'external_id'),
  role: (value: unknown) => asText(Array.isArray(value) && value.length < 2 ? value[0] : value),
  revoked_reason: asText,
  scopes: asList,
  rate_limit_max: asInteger,
  rate_limit_window: asText,
  ...byRestriction(() => asList),
  metadata: asObject,
} satisfies Record<keyof Settings | Exclude<SettingName, ReadElsewhere | NotImported>, unknown>) as [
  keyof Settings,
  typeof asText,
][];

const derivation = z.object({ uid, actions: actionList, indexes: indexList });

/** A key as a row describes it. A Meilisearch key has no secret of its own: its uid determines one. */
export type RowKey = Settings &
  Lifetime & {
    budget?: RowBudget | undefined;
    /** The names of what the key had that Keyward cannot keep. */
    losses?: string[];
    paused?: boolean | undefined;
    secret?: Secret;
    derived?: z.output<typeof derivation>;
    hadPlaintext: boolean;
  };

/** Validates everything that does not need the database, and throws a `BadRow` if the row is invalid. */
export function readRow(
  cells: Cells,
  options: ReadingOptions,
  now: string,
): { key: RowKey; plaintext?: string | undefined } {
  const derived = readDerivation(cells);
  const { secret, plaintext } = derived && cells.key === undefined ? {} : readSecret(cells);
  // Spreading into new objects would take a fifth of the time that a row needs.
  const described = Object.assign(readSettings(cells), readLifetime(cells, options, now), {
    budget: readBudget(cells),
    paused: readBoolean(cells, 'paused'),
  });
  if (plaintext) assertNotRepeated(plaintext, described);
  if (derived && (described.owner_email ?? described.external_id ?? described.scopes ?? described.role))
    throw new BadRow(null, 'A Meilisearch key has actions and indexes, and no owner, scopes or role.');
  return {
    key: Object.assign(described, { secret, derived, hadPlaintext: plaintext !== undefined }),
    plaintext,
  };
}

function readSettings(cells: Cells): Settings {
  const given: Cells = {};
  for (const [field, convert] of CONVERSIONS) if (field in cells) given[field] = convert(cells[field]);
  // Nobody can create a key with no scopes, but another system's key may have had none.
  if (!Array.isArray(given.scopes) || given.scopes.length > 0) return check(settings, given);
  return Object.assign(check(settings, { ...given, scopes: undefined }), { scopes: [] });
}

function readDerivation(cells: Cells): RowKey['derived'] {
  if (cells.actions === undefined && cells.indexes === undefined) return undefined;
  if (cells.uid === undefined || cells.actions === undefined || cells.indexes === undefined) {
    throw new BadRow(
      null,
      'A Meilisearch key needs uid, actions and indexes. For another key, map the column with the columns option, such as "actions=scopes".',
    );
  }
  return check(derivation, {
    uid: cells.uid,
    actions: asList(cells.actions),
    indexes: asList(cells.indexes),
  });
}

function check<Schema extends z.ZodType>(schema: Schema, values: object): z.output<Schema> {
  const checked = checkInput(schema, values);
  if (!checked.problems) return checked.value;
  const [{ field, message } = { field: '', message: '' }] = checked.problems;
  throw new BadRow(field.split('.')[0] ?? null, message.replace(/^".*" cannot be read\. /s, ''));
}

/** The fields of a row that are stored as they were written. */
export function storedTextOf(key: RowKey): object {
  const texts = CONVERSIONS.map(([field]): [string, unknown] => [field, key[field]]);
  return { ...Object.fromEntries(texts), indexes: key.derived?.indexes };
}

/**
 * Rejects a row that repeats its key in another field. Since the plaintext is known, it can be found in any
 * letter case and in the middle of a word.
 */
function assertNotRepeated(plaintext: string, described: object): void {
  const needle = JSON.stringify(plaintext).slice(1, -1).toLowerCase();
  const holdsKey = (value: unknown): boolean =>
    value !== undefined && JSON.stringify(value).toLowerCase().includes(needle);
  if (!holdsKey(Object.values(described))) return;
  const field = Object.entries(described).find(([, value]) => holdsKey(value))?.[0];
  throw new BadRow(field ?? null, 'This contains the row’s key, which must not be stored. Remove it.');
}

/** The value that distinguishes a key from the others in its file. */
export function identityOf({ secret, derived }: RowKey): string {
  return derived?.uid ?? secret?.bcrypt_hash ?? secret?.hash ?? '';
}
