import { containsKey, MAX_KEY_BYTES, SHOWN_CHARACTERS } from '@/core/base/keys/key-format';
import { sha256 } from '@/core/base/tokens';
import { isTokenId } from '@/core/checking/verification/id-tokens';
import { BadRow, type Cells } from './cells';
import {
  fastHashIn,
  isLabelledHash,
  MAX_PREFIX_LENGTH,
  mayBeHashOf,
  readHash,
  type Secret,
} from './read-hash';

export const MIN_KEY_LENGTH = 8;

const NOT_A_KEY: [pattern: RegExp, cause: string][] = [
  [
    /…|\.{3}|\*{3}|•{3}/,
    'This key is masked or cut short. The file must contain whole keys, or their hashes.',
  ],
  [/^\d([.,]\d+)?E\+\d+$/i, 'A spreadsheet has rounded this key as a number. Export that column as text.'],
  [/\p{C}/u, 'This key contains a line break or an invisible character.'],
  [/^(grand |sub-?)?totals?\b[^\d_-]*$/i, 'This is a row of totals. Remove it.'],
  [
    /^(\$\{.*\}|\{\{.*\}\}|\{vault:\/\/.*\}|ENC\[.*\])$/,
    'This is a template or an encrypted value, not the key itself. Fill it in first.',
  ],
  [/^bearer\s/i, 'Give the key without "Bearer".'],
  [/^(["“'‘]).*["”'’]$/, 'This key has quotes around it. Remove them.'],
];

export type { Secret };

/**
 * Reads the hash and prefix that identify a row's key. The plaintext is returned separately, and must never
 * be stored or logged.
 *
 * For a token such as Laravel Sanctum's `12|secret`, give the SHA-256 of the secret as `hash`, and `12|` as `prefix`.
 */
export function readSecret(cells: Cells): { secret: Secret; plaintext?: string } {
  const key = textOf(cells, 'key');
  const hash = textOf(cells, 'hash');
  if (key === undefined || (hash === undefined && isLabelledHash(key))) {
    const given = hash ?? key;
    if (given === undefined) throw new BadRow(null, 'This row has neither a key nor a hash.');
    return { secret: readHash(given, prefixOf(cells)) };
  }

  const secret = fromPlaintext(key, Object.keys(cells).length === 1);
  if (hash !== undefined && !mayBeHashOf(key, hash)) {
    throw new BadRow(
      'hash',
      'This is not the SHA-256 or SHA-512 of this row’s key. Ignore one of the two with the columns option, such as "hash=ignore".',
    );
  }
  if (hash === undefined && fastHashIn(key) && !key.startsWith(prefixOf(cells) ?? '')) {
    throw new BadRow(
      'key',
      'This looks like a hash, and does not start with the row’s prefix. Set the columns option to "key=hash" if it is one, or else to "prefix=ignore".',
    );
  }
  return { secret, plaintext: key };
}

function textOf(cells: Cells, field: 'key' | 'hash' | 'prefix'): string | undefined {
  const value = cells[field];
  if (value === undefined || typeof value === 'string') return value;
  throw new BadRow(field, 'Expected a string. As a number it may have lost digits.');
}

function prefixOf(cells: Cells): string | undefined {
  const prefix = textOf(cells, 'prefix');
  if (prefix === undefined) return undefined;
  if (isTokenId(prefix)) return prefix;
  const start = prefix.slice(0, 200).replace(/(…|\.{3}|\*{3}|•{3}).*/s, '');
  if (start.length > MAX_PREFIX_LENGTH || containsKey(start) || /\p{C}/u.test(start)) {
    throw new BadRow('prefix', `Expected the first few characters of the key, at most ${MAX_PREFIX_LENGTH}.`);
  }
  return start || undefined;
}

function fromPlaintext(key: string, standsAlone: boolean): Secret {
  if (Buffer.byteLength(key) > MAX_KEY_BYTES)
    throw new BadRow('key', `A key has at most ${MAX_KEY_BYTES} bytes.`);
  const cause = NOT_A_KEY.find(([pattern]) => pattern.test(key))?.[1];
  if (cause) throw new BadRow('key', cause);
  // A footer such as "Total" must not become a key with full access.
  if (key.length < MIN_KEY_LENGTH || (standsAlone && /\s/.test(key))) {
    const fault = key.length < MIN_KEY_LENGTH ? `has under ${MIN_KEY_LENGTH} characters` : 'has spaces';
    throw new BadRow(
      'key',
      `This ${fault}, so it may be a note. If it is a key, give its SHA-256 as "hash".`,
    );
  }
  const characters = Array.from(key);
  const marker = /^([a-z]{1,8}[_-]){0,2}/i.exec(key)?.[0] ?? '';
  const shown = Math.min(marker.length + SHOWN_CHARACTERS, Math.floor(characters.length / 4));
  return { prefix: characters.slice(0, shown).join(''), hash: sha256(key) };
}
