import { createHash } from 'node:crypto';

// A legacy hash is what another system stored for a key: bcrypt, PBKDF2 or SHA-512. All three are kept in the
// `bcrypt_hash` column, whose name release 0.1.0 depends on.

/** A SHA-512 hash is stored as this and its hex digits. It has no salt, so it can be looked up. */
export const SHA_512_LABEL = 'sha512$$';

export function sha512Hash(plaintext: string): string {
  return SHA_512_LABEL + createHash('sha512').update(plaintext).digest('hex');
}

/** A slow hash has a salt, so a plaintext must be compared with each key that has its prefix. */
export function isSlow(legacyHash: string): boolean {
  return !legacyHash.startsWith(SHA_512_LABEL);
}

interface Pbkdf2 {
  digest: string;
  iterations: number;
  salt: Buffer;
  derived: Buffer;
}

/** PBKDF2 as Django, Werkzeug and Passlib write it, with the encodings of the salt and the result. */
const PBKDF2_FORMATS: [pattern: RegExp, salt: BufferEncoding, derived: BufferEncoding][] = [
  [/^pbkdf2_(sha1|sha256|sha512)\$(\d+)\$([!-#%-~]{1,128})\$([\w+/]+=*)$/, 'ascii', 'base64'],
  [/^pbkdf2:(sha1|sha256|sha512):(\d+)\$([!-#%-~]{1,128})\$((?:[\da-f]{2})+)$/, 'ascii', 'hex'],
  [/^\$pbkdf2(?:-(sha256|sha512))?\$(\d+)\$([\w./]{1,128})\$([\w./]+)$/, 'base64', 'base64'],
];

const DIGEST_BYTES: Record<string, number> = { sha1: 20, sha256: 32, sha512: 64 };

/** The result must be as long as the digest. A shorter one is easier to guess, and a longer one is slower to check. */
export function parsePbkdf2(text: string): Pbkdf2 | undefined {
  for (const [pattern, saltEncoding, encoding] of PBKDF2_FORMATS) {
    const [found, digest = 'sha1', iterations, salt = '', result = ''] = pattern.exec(text) ?? [];
    const derived = decode(result, encoding);
    if (found && derived.length === DIGEST_BYTES[digest])
      return { digest, iterations: Number(iterations), salt: decode(salt, saltEncoding), derived };
  }
  return undefined;
}

/** Passlib's base64 has "." in place of "+". */
function decode(text: string, encoding: BufferEncoding): Buffer {
  return Buffer.from(encoding === 'base64' ? text.replaceAll('.', '+') : text, encoding);
}
