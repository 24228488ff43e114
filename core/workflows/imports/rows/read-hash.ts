import { sha256 } from '@/core/base/tokens';
import { asIdToken } from '@/core/checking/verification/id-tokens';
import { parsePbkdf2, SHA_512_LABEL, sha512Hash } from '@/core/checking/verification/legacy-hashes';
import { MAX_BCRYPT_COST, MAX_PBKDF2_ITERATIONS } from '../helpers/import-limits';
import { BadRow } from './cells';

const MIN_PREFIX_LENGTH = 4;
export const MAX_PREFIX_LENGTH = 32;

/**
 * Spring and Django add their own prefixes. The last character of the salt and of the hash encodes only a few
 * bits.
 */
const BCRYPT =
  /^(?:\{bcrypt\}|bcrypt\$)?(\$2[aby]\$(\d\d)\$[./A-Za-z\d]{21}[.Oeu][./A-Za-z\d]{30}[.CGKOSWaeimquy26])$/;
const LIKE_BCRYPT = /^(\{bcrypt\}|bcrypt\$)?\$2[a-z]?\$\d\d\$/;
const LIKE_PBKDF2 = /^\$?pbkdf2[\w:-]*\$/;
const LIKE_OTHER_HASH =
  /^(\$?(argon2\w*|scrypt[\d:]*|bcrypt[_-]sha256|md5|sha\d+)\$.*\$|\$(1|5|6|y|apr1)\$.+\$|\$[PHS]\$[./A-Za-z\d]{31,52}$)/;
/** Such as `sha256:…`, LDAP's `{SSHA}…`, or the `prefix.hash` by which Django REST framework API key names a row. */
const NAMES_A_DIGEST =
  /^(?:(?:hmac-)?(?:md5|sha-?\d+)[:=$]|\{(?:s?md5|s?sha-?\d*|pbkdf2|argon2|scrypt)\})\S{22}|^\w{8}\.(?:sha512|pbkdf2_sha256)\$/i;
const SHA_256 =
  /^(?:sha-?256(?:[:=-]|\$\$?)|\{sha-?256\}|\\x|0x(?=[\da-f]{64}))?(?:([\da-f]{64})|([\w+/-]{43})=?)$/i;
const SHA_512 =
  /^(?:sha-?512(?:[:=-]|\$\$?)|\{sha-?512\}|\\x|0x(?=[\da-f]{128}))?(?:([\da-f]{128})|([\w+/-]{86})(?:==)?)$/i;

export interface Secret {
  prefix: string;
  /** SHA-256, in hex. */
  hash?: string | undefined;
  /** A bcrypt, PBKDF2 or SHA-512 hash, named after its column. */
  bcrypt_hash?: string | undefined;
}

/** Whether text names its own algorithm, so that it is a hash in whichever column it stands. */
export function isLabelledHash(text: string): boolean {
  return [LIKE_BCRYPT, LIKE_PBKDF2, LIKE_OTHER_HASH, NAMES_A_DIGEST].some((pattern) => pattern.test(text));
}

/** Reads a SHA-256 or SHA-512 hash, in the form in which it is stored. */
export function fastHashIn(text: string): string | undefined {
  const [, hex, base64] = SHA_256.exec(text) ?? SHA_512.exec(text) ?? [];
  // The last character of base64 has some bits that are always zero.
  const ending = base64?.length === 43 ? /[AEIMQUYcgkosw048]$/ : /[AQgw]$/;
  const digits =
    base64 && ending.test(base64) ? Buffer.from(base64, 'base64').toString('hex') : hex?.toLowerCase();
  return digits?.length === 128 ? SHA_512_LABEL + digits : digits;
}

/** A slow hash is not compared, because the plaintext makes it unnecessary. */
export function mayBeHashOf(key: string, text: string): boolean {
  const hash = fastHashIn(text);
  return hash ? isFastHashOf(key, hash) || hash === asIdToken(key)?.hash : isLabelledHash(text);
}

function isFastHashOf(key: string, hash: string): boolean {
  return hash === (hash.startsWith(SHA_512_LABEL) ? sha512Hash : sha256)(key);
}

export function readHash(text: string, prefix: string | undefined): Secret {
  if (LIKE_BCRYPT.test(text)) return withPrefix('bcrypt', readBcrypt(text), prefix);
  if (LIKE_PBKDF2.test(text)) return withPrefix('PBKDF2', readPbkdf2(text), prefix);
  const hash = fastHashIn(text);
  if (!hash) {
    throw new BadRow(
      'hash',
      'Expected SHA-256 or SHA-512 (in hex, base64 or base64url), bcrypt or PBKDF2. No other kind of hash can be checked.',
    );
  }
  if (isFastHashOf('', hash)) throw new BadRow('hash', 'This is the hash of an empty key.');
  if (prefix && isFastHashOf(prefix, hash))
    throw new BadRow('prefix', 'This is the whole key, not its start.');
  if (!hash.startsWith(SHA_512_LABEL)) return { prefix: prefix ?? `sha256:${hash.slice(0, 6)}`, hash };
  return { prefix: prefix ?? `sha512:${hash.slice(SHA_512_LABEL.length).slice(0, 6)}`, bcrypt_hash: hash };
}

function readBcrypt(text: string): string {
  const [, hash, cost] = BCRYPT.exec(text) ?? [];
  if (!hash) throw new BadRow('hash', 'Expected a whole bcrypt hash of version $2a$, $2b$ or $2y$.');
  if (Number(cost) >= 4 && Number(cost) <= MAX_BCRYPT_COST) return hash;
  throw new BadRow(
    'hash',
    `This bcrypt hash has a cost of ${Number(cost)}. Costs from 4 to ${MAX_BCRYPT_COST} can be checked within a request.`,
  );
}

function readPbkdf2(text: string): string {
  const { iterations } = parsePbkdf2(text) ?? {};
  if (!iterations) {
    throw new BadRow(
      'hash',
      'Expected a whole PBKDF2 hash with SHA-1, SHA-256 or SHA-512, as Django, Werkzeug or Passlib writes it.',
    );
  }
  if (iterations <= MAX_PBKDF2_ITERATIONS) return text;
  throw new BadRow(
    'hash',
    `This PBKDF2 hash has too many iterations. Up to ${MAX_PBKDF2_ITERATIONS.toLocaleString('en')} can be checked within a request.`,
  );
}

function withPrefix(kind: string, bcrypt_hash: string, prefix: string | undefined): Secret {
  if (prefix && prefix.length >= MIN_PREFIX_LENGTH) return { prefix, bcrypt_hash };
  throw new BadRow(
    'prefix',
    `A ${kind} key is found by its prefix: give its first ${MIN_PREFIX_LENGTH} to ${MAX_PREFIX_LENGTH} characters.`,
  );
}
