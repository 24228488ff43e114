import { counted } from '@/core/base/input/words';
import type { Cells } from '../rows/cells';
import { plainName, shown } from './column-names';
import type { Columns } from './columns';
import type { Problem } from './import-view';

/** SHA-256 or SHA-512, in hex or base64. The last character of base64 has bits that are always zero. */
const LIKE_A_HASH =
  /^(\\x)?([\da-fA-F]{64}){1,2}$|^[\w+/-]{42}[AEIMQUYcgkosw048]=?$|^[\w+/-]{85}[AQgw](==)?$/;

/** Keyward's own name for the column, and names that say that it is not hashed. */
const SAYS_PLAINTEXT = /^key$|plain|raw/;

/**
 * Watches for a key column that really holds hashes. Imported as keys, they would let in anyone who has seen the old
 * database, and no customer. But random keys can look just the same, so only the user can tell.
 */
export class HashLikeKeys {
  private keys = 0;
  private suspects = 0;
  private firstLine = 0;

  constructor(private readonly columns: Columns) {}

  see(plaintext: string, { prefix, hash }: Cells, line: number): void {
    this.keys++;
    if (hash !== undefined || !LIKE_A_HASH.test(plaintext)) return;
    if (typeof prefix === 'string' && prefix.length > 2 && plaintext.startsWith(prefix.slice(0, 3))) return;
    if (this.suspects++ === 0) this.firstLine = line;
  }

  /** A problem if every key looks like a hash and its column's name leaves that open, and otherwise a warning. */
  finding(): { problem?: Problem; warning?: string } {
    const header = this.columns.headerOf('key');
    if (this.suspects === 0 || header === undefined || this.columns.isSettled(header)) return {};
    const column = shown(header);
    if (this.suspects < this.keys || SAYS_PLAINTEXT.test(plainName(header))) {
      return {
        warning: `The column "${column}" looks like a hash for ${counted(this.suspects, 'key')}, and is read as the key itself. If it holds hashes, set the columns option to "${column}=hash", or the hashes will work as keys.`,
      };
    }
    const message = `Every value in this column looks like a hash. If they are hashes, set the columns option to "${column}=hash". If they are the keys that clients send, set it to "${column}=key".`;
    return { problem: { line: this.firstLine, column, message } };
  }
}
