import { counted } from '@/core/base/input/words';
import type { Cells } from '../rows/cells';
import type { Entries } from '../sources/foreign-row';
import { plainName, shown } from './column-names';
import type { Columns } from './columns';
import type { Problem } from './import-view';

/** SHA-256 or SHA-512, in hex or base64. The last character of base64 has bits that are always zero. */
const LIKE_A_HASH =
  /^(\\x|0x)?([\da-fA-F]{64}){1,2}$|^[\w+/-]{42}[AEIMQUYcgkosw048]=?$|^[\w+/-]{85}[AQgw](==)?$/;

/** Keyward's own name for the column, the most common one, and names that say that it is not hashed. */
const SAYS_PLAINTEXT = /^(api)?key$|plain|raw/;

/** Columns that a table has if it stores hashes, and LiteLLM's, which does. */
const ABOUT_HASHING =
  /^(is|key)?hashed$|^(hash(ing)?)?(alg|algo|algorithm)$|^hash(type|method|scheme|version)$|salt$|^keyalias$/;
const ABOUT_THE_END = /last(4|four|chars)|suffix|hint|masked|redacted|preview|partial/;
/** Better Auth stores hashes in base64url under "key", and these are its other columns. */
const OF_BETTER_AUTH = /^(userId|referenceId|rateLimit(Max|Enabled))$/;

/**
 * Watches for a key column that really holds hashes. Imported as keys, they would let in anyone who has seen the old
 * database, and no customer. But random keys can look just the same, so only the user can tell.
 */
export class HashLikeKeys {
  private readonly suspectLengths = new Set<number>();
  private readonly otherLengths = new Set<number>();
  private suspects = 0;
  private firstLine = 0;
  private hasOtherSigns = false;

  constructor(private readonly columns: Columns) {}

  see(plaintext: string, { prefix, hash }: Cells, record: Entries, line: number): void {
    const hasItsPrefix =
      typeof prefix === 'string' && prefix.length > 2 && plaintext.startsWith(prefix.slice(0, 3));
    if (hash !== undefined || hasItsPrefix || !LIKE_A_HASH.test(plaintext)) {
      this.otherLengths.add(plaintext.length);
      return;
    }
    this.suspectLengths.add(plaintext.length);
    this.hasOtherSigns ||=
      plaintext.startsWith('\\x') || record.some((cell) => isSignOfHash(cell, plaintext));
    if (this.suspects++ === 0) this.firstLine = line;
  }

  /** A problem if the file leaves open whether the keys are hashes, and a warning if they probably are not. */
  finding(): { problem?: Problem; warning?: string } {
    const header = this.columns.headerOf('key');
    if (this.suspects === 0 || header === undefined || this.columns.isSettled(header)) return {};
    const column = shown(header);
    // Among random keys of a hash's length, some look like one by chance.
    const isChance = [...this.suspectLengths].every((length) => this.otherLengths.has(length));
    if (isChance || (SAYS_PLAINTEXT.test(plainName(header)) && !this.hasOtherSigns)) {
      return {
        warning: `The column "${column}" looks like a hash for ${counted(this.suspects, 'key')}, and is read as the key itself. If it holds hashes, set the columns option to "${column}=hash", or the hashes will work as keys.`,
      };
    }
    const message = `This column looks like a hash for ${counted(this.suspects, 'key')}. If it holds hashes, set the columns option to "${column}=hash". If it holds the keys that clients send, set it to "${column}=key". For an export of a system that Keyward knows, set the from option instead.`;
    return { problem: { line: this.firstLine, column, message } };
  }
}

function isSignOfHash([header, value]: Entries[number], key: string): boolean {
  if (OF_BETTER_AUTH.test(header)) return key.length === 43;
  const [name, text] = [plainName(header), String(value)];
  if (ABOUT_HASHING.test(name)) return !/^(|null|none|plain(text)?|false|f|no|0)$/i.test(text);
  const end = ABOUT_THE_END.test(name) && !name.includes('card') && /(?:^|[.…*•])(\w{4})$/.exec(text)?.[1];
  return typeof end === 'string' && !/null/i.test(end) && !key.includes(end);
}
