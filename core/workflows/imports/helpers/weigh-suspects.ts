import { BadRow, type RowCells } from '../rows/cells';
import type { RowKey } from '../rows/read-row';
import { shown } from './column-names';
import type { Columns } from './columns';
import type { Losses } from './losses';

const DOUBTS = {
  off: (column: string): string =>
    `This column may switch the key off, but Keyward does not know it. Map it to a field with the columns option, such as "${column}=revoked", "${column}=active" or "${column}=expires_at", or ignore it with "${column}=ignore".`,
  window: (column: string): string =>
    `This column may be the rate limit’s window, which is otherwise one minute. Set the columns option to "${column}=rate_limit_window" or "${column}=ignore".`,
  hash: (column: string): string =>
    `This column suggests that the hash is salted, keyed or of another kind, which Keyward cannot check. If it is a plain SHA-256, set the columns option to "${column}=ignore".`,
};

/** Returns the losses that a row's unknown columns may be, and refuses the row if one may be worse than a loss. */
export function weighSuspects(
  { suspects }: RowCells,
  key: RowKey,
  columns: Columns,
  losses: Losses,
): string[] {
  const matters = {
    off: true,
    window: Boolean(key.rate_limit_max) && key.rate_limit_window === undefined,
    hash: !key.hadPlaintext,
  };
  return suspects.flatMap(([header, suspicion]) => {
    const column = shown(header);
    if (suspicion === 'limit') {
      const description = `The column "${column}" may limit the key, but Keyward does not know it. If a field means the same, map it with the columns option.`;
      return losses.describe(column, description, header);
    }
    if (!matters[suspicion]) return [];
    columns.markUnclear(header);
    throw new BadRow(column, DOUBTS[suspicion](column));
  });
}
