import { looksSecret } from '@/core/base/keys/key-format';

export const MAX_COLUMNS = 200;
export const NOT_SHOWN = '(name not shown)';

/** Every row of a file asks for the same few names. Only names are kept, because a malformed file can have keys here. */
const plainNames = new Map<string, string>();

/** A column's name without case, spaces and punctuation. */
export function plainName(header: string): string {
  let name = plainNames.get(header);
  if (name !== undefined) return name;
  name = header
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]|utc\W*$/gu, '');
  if (plainNames.size < 5 * MAX_COLUMNS && /^[A-Za-z_]{1,24}$/.test(header)) plainNames.set(header, name);
  return name;
}

/** A name such as `isBlocked` or `Is blocked?` as `is_blocked`. */
export function snakeName(header: string): string {
  const words = header
    .normalize('NFKC')
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return words?.join('_') ?? '';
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
  return readsAsWords ? header : NOT_SHOWN;
}
