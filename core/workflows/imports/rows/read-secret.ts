import { containsKey, MAX_KEY_BYTES, SHOWN_CHARACTERS } from '@/core/base/keys/key-format';
import { sha256 } from '@/core/base/tokens';
import { isTokenId } from '@/core/checking/verification/id-tokens';
import { MAX_BCRYPT_COST } from '../helpers/import-limits';
import { BadRow, type Cells } from './cells';

const MIN_KEY_LENGTH = 8;
const BCRYPT_PREFIX = { min: 4, max: 32 };

/**
 * Spring and Django add their own prefixes. The last character of the salt and of the hash encodes only a few
 * bits.
 */
const BCRYPT =
  /^(?:\{bcrypt\}|bcrypt\$)?(\$2[aby]\$(\d\d)\$[./A-Za-z\d]{21}[.Oeu][./A-Za-z\d]{30}[.CGKOSWaeimquy26])$/;
const LIKE_BCRYPT = /^(\{bcrypt\}|bcrypt\$)?\$2[a-z]?\$\d\d\$/;
const SHA_256 = /^(?:sha-?256[:=$-]|\\x|0x(?=[\da-f]{64}))?(?:([\da-f]{64})|([\w+/-]{43})=?)$/i;

const NOT_A_KEY: [pattern: RegExp, cause: string][] = [
  [
    /…|\.{3}|\*{3}|•{3}/,
    'This key is masked or cut short. The file must contain whole keys, or their hashes.',
  ],
  [/^\d([.,]\d+)?E\+\d+$/i, 'A spreadsheet has rounded this key as a number. Export that column as text.'],
  [/\p{C}/u, 'This key contains a line break or an invisible character.'],
  [/^(grand |sub-?)?totals?\b[^\d_-]*$/i, 'This is a row of totals. Remove it.'],
  [/^bearer\s/i, 'Give the key without "Bearer".'],
  [/^(["“'‘]).*["”'’]$/, 'This key has quotes around it. Remove them.'],
];

export interface Secret {
  prefix: string;
  /** SHA-256, in hex. */
  hash?: string | undefined;
  bcrypt_hash?: string | undefined;
}

/**
 * Reads the hash and prefix that identify a row's key. The plaintext is returned separately, and must never
 * be stored or logged.
 *
 * For a token such as Laravel Sanctum's `12|secret`, give the SHA-256 of the secret as `hash`, and `12|` as `prefix`.
 */
export function readSecret(cells: Cells): { secret: Secret; plaintext?: string } {
  const key = textOf(cells, 'key');
  const hash = textOf(cells, 'hash');
  if (key === undefined || (hash === undefined && LIKE_BCRYPT.test(key))) {
    const given = hash ?? key;
    if (given === undefined) throw new BadRow(null, 'This row has neither a key nor a hash.');
    return { secret: (LIKE_BCRYPT.test(given) ? fromBcrypt : fromSha256)(given, prefixOf(cells)) };
  }

  const secret = fromPlaintext(key, Object.keys(cells).length === 1);
  if (hash !== undefined && !LIKE_BCRYPT.test(hash) && sha256In(hash) !== secret.hash) {
    throw new BadRow(
      'hash',
      'This is not the SHA-256 of this row’s key. Ignore one of the two with the columns option, such as "hash=ignore".',
    );
  }
  if (hash === undefined && sha256In(key) && !key.startsWith(prefixOf(cells) ?? '')) {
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
  if (start.length > BCRYPT_PREFIX.max || containsKey(start) || /\p{C}/u.test(start)) {
    throw new BadRow('prefix', `Expected the first few characters of the key, at most ${BCRYPT_PREFIX.max}.`);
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

function sha256In(text: string): string | undefined {
  const [, hex, base64] = SHA_256.exec(text) ?? [];
  // 256 bits leave the last character of base64 two bits that are always zero.
  if (base64 && /[AEIMQUYcgkosw048]$/.test(base64)) return Buffer.from(base64, 'base64').toString('hex');
  return hex?.toLowerCase();
}

function fromSha256(text: string, prefix: string | undefined): Secret {
  const hash = sha256In(text);
  if (!hash) {
    throw new BadRow(
      'hash',
      'Expected SHA-256 (64 hex digits, base64 or base64url) or bcrypt. No other kind of hash can be checked.',
    );
  }
  if (hash === sha256('')) throw new BadRow('hash', 'This is the hash of an empty key.');
  if (prefix && sha256(prefix) === hash) throw new BadRow('prefix', 'This is the whole key, not its start.');
  return { prefix: prefix ?? `sha256:${hash.slice(0, 6)}`, hash };
}

function fromBcrypt(text: string, prefix: string | undefined): Secret {
  const [, bcrypt_hash, cost] = BCRYPT.exec(text) ?? [];
  if (!bcrypt_hash) throw new BadRow('hash', 'Expected a whole bcrypt hash of version $2a$, $2b$ or $2y$.');
  if (Number(cost) < 4 || Number(cost) > MAX_BCRYPT_COST) {
    throw new BadRow(
      'hash',
      `This bcrypt hash has a cost of ${Number(cost)}. Costs from 4 to ${MAX_BCRYPT_COST} can be checked within a request.`,
    );
  }
  if (!prefix || prefix.length < BCRYPT_PREFIX.min) {
    throw new BadRow(
      'prefix',
      `A bcrypt key is found by its prefix: give its first ${BCRYPT_PREFIX.min} to ${BCRYPT_PREFIX.max} characters.`,
    );
  }
  return { prefix, bcrypt_hash };
}
