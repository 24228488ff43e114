import { BadRow, type RowCells } from '../rows/cells';
import { readDate } from '../rows/read-date';
import type { RowKey } from '../rows/read-row';
import type { ForeignFile } from '../sources/foreign-row';
import { shown } from './column-names';
import type { Columns } from './columns';

const DOUBTS = {
  off: (column: string): string =>
    `This column may switch the key off, but Keyward does not know it. Map it to a field with the columns option, such as "${column}=revoked", "${column}=active" or "${column}=expires_at", or ignore it with "${column}=ignore".`,
  start: (column: string): string =>
    `This column may be a time before which the key must not work, and Keyward has no such setting. To import the key as it is, set the columns option to "${column}=ignore".`,
  nothing: (column: string): string =>
    `This list is empty, so the key may have been allowed nothing, and it would get "*". Set the columns option to "${column}=scopes" or "${column}=ignore".`,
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
  file: ForeignFile,
): string[] {
  return suspects.flatMap(([header, suspicion, value]) => {
    const matters = {
      off: () => true,
      start: () => !isPast(value, file),
      nothing: () => key.scopes === undefined && !key.role,
      window: () =>
        Boolean(key.rate_limit_max) &&
        key.rate_limit_window === undefined &&
        !/rpm|minute/i.test(columns.headerOf('rate_limit_max') ?? ''),
      hash: () => !key.hadPlaintext,
    };
    const column = shown(header);
    if (suspicion === 'limit') {
      const description = `The column "${column}" may limit the key, but Keyward does not know it. If a field means the same, map it with the columns option.`;
      return file.losses.describe(column, description, header);
    }
    if (!matters[suspicion]()) return [];
    columns.markUnclear(header);
    throw new BadRow(column, DOUBTS[suspicion](column));
  });
}

function isPast(value: unknown, { options, now }: ForeignFile): boolean {
  try {
    const time = readDate({ created_at: value }, 'created_at', options);
    return time === undefined || Date.parse(time) <= now.getTime();
  } catch (error) {
    if (error instanceof BadRow) return false;
    throw error;
  }
}
