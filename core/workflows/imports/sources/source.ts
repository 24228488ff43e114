import type { ColumnRules } from '../helpers/columns';
import type { Cells } from '../rows/cells';
import type { Entries, ForeignRow } from './foreign-row';

/** What a file has besides its list of records. */
export type Rest = Record<string, unknown>;

/**
 * How to read another system's export. A column that is not listed here is read as in any other file, so one that
 * Keyward knows by its name needs no entry, and neither does one that the user has joined to the export.
 */
export interface Source extends ColumnRules {
  /** Whether a record has this system's shape. It must not match a file that merely has common column names. */
  recognizes(row: ForeignRow, rest: Rest): boolean;
  /** Where its clients send their key by default, in the form of an API's `key_sources`. */
  keySources: string[] | ((rest: Rest) => string[]);
  /** What may limit its keys without being in the export. */
  caveat?: string;
  /** What to tell the user about a record that has neither a key nor a hash. */
  withoutKey?: string;
  /** For a system whose records are not one key each. It is given the rest of the file, and returns the splitter. */
  split?(rest: Rest): (record: Entries) => Entries[];
  /** Returns the fields that need more than copying, or null to leave the key out. */
  convert?(row: ForeignRow): Cells | null;
  /** What a key with no scopes could do: `all` things, or nothing that needed a permission. */
  withoutScopes: 'all' | 'nothing' | string[];
  /** Whether a scope such as `orders:*` is a wildcard there too. */
  hasWildcards?: true;
  /** Whether `admin` means there what it means in Keyward. */
  hasManagementScopes?: true;
}
