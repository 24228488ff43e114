import { maskKeys, SHOWN_CHARACTERS } from '@/core/base/keys/key-format';
import { splitIdToken } from '@/core/checking/verification/id-tokens';
import { parseIpAddress } from '@/core/checking/verification/ip-addresses';

type Given = string | null | undefined;

export const MAX_USER_AGENT = 256;

/** Hiding anything shorter would garble ordinary words. */
const MIN_SECRET_LENGTH = 8;
/**
 * This is longer than a SHA-1 in hex, which ordinary paths contain. A derived key, or a key without its
 * marker, has 64 digits.
 */
const SECRET_HEX_DIGITS = 48;
/** Control characters, and characters that change the direction of the surrounding text. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;
/** A fast check. Most text does not match, and so contains no key and no unprintable character. */
const NEEDS_CLEANING = /[^ -~]|[0-9a-f]{24}/i;

/**
 * Hides the request's own key in `text`. An imported key can look like anything, so it can only be recognised
 * by comparing with the key that the request presented.
 */
export function withoutSecret(text: Given, secret: string | undefined): string | undefined {
  if (!text) return undefined;
  if (secret === undefined || secret.length < MIN_SECRET_LENGTH) return text;
  const hidden = hide(text, secret);
  // A token such as `12|secret` also works without its id.
  const bare = splitIdToken(secret)?.secret ?? '';
  return bare.length < MIN_SECRET_LENGTH ? hidden : hide(hidden, bare);
}

function hide(text: string, secret: string): string {
  if (text.length < secret.length) return text;
  const hidden = text.replaceAll(secret, '…');
  return hidden.includes('%') ? hidden.replaceAll(encodeURIComponent(secret.toWellFormed()), '…') : hidden;
}

/**
 * Makes text from a client safe to store in PostgreSQL: masks any keys and truncates it to `max` characters.
 */
export function storable(text: Given, max: number, masterKey: string | undefined): string | undefined {
  const visible = withoutSecret(text, masterKey);
  if (visible === undefined || (visible.length <= max && !NEEDS_CLEANING.test(visible))) return visible;
  const clean = maskKeys(visible)
    .replace(/[0-9a-f]{9,}/gi, (run) =>
      run.length < SECRET_HEX_DIGITS ? run : `${run.slice(0, SHOWN_CHARACTERS)}…`,
    )
    .replace(UNPRINTABLE, '\ufffd');
  return (clean.length > max ? `${clean.slice(0, max - 1)}…` : clean).toWellFormed();
}

/** Normalizes an IP address. Every route has already checked that it is valid. */
export function storableIp(ip: Given): string | undefined {
  if (!ip) return undefined;
  return /^[\d.]{7,15}$/.test(ip) ? ip : parseIpAddress(ip.replace(/%.*/s, ''))?.toString();
}
