import { MAX_ROW_LENGTH } from '../helpers/import-limits';
import { lastRow, ROW_TOO_LONG, type SourceRow, type SourceRows } from './source';

/** Reads a format that is made of lines. */
export interface LineReader {
  /** Returns the row that this line completes, if any. */
  read(text: string, line: number): SourceRow | undefined;
  /** Returns the row that was still open when the file ended. */
  end?(): SourceRow | undefined;
}

export async function* rowsByLine(text: AsyncIterable<string>, reader: LineReader): SourceRows {
  let [line, rest] = [0, ''];
  const toRows = (lines: string[]): SourceRow[] => lines.flatMap((one) => reader.read(one, ++line) ?? []);
  for await (const piece of text) {
    const lines = (rest + piece).split('\n');
    rest = lines.pop() ?? '';
    yield toRows(lines);
    if (rest.length > MAX_ROW_LENGTH) {
      yield [lastRow(line + 1, ROW_TOO_LONG)];
      return;
    }
  }
  yield [...toRows([rest]), ...[reader.end?.() ?? []].flat()];
}
