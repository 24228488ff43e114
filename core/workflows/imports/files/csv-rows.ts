import { parse } from 'csv-parse';
import { counted } from '@/core/base/input/words';
import { MAX_ROW_LENGTH } from '../helpers/import-limits';
import type { Quoting } from './csv-dialect';
import { CSV_DIALECT, type Header } from './find-header';
import { countLineBreaks, lastRow, ROW_TOO_LONG, type SourceRow, type SourceRows } from './source';

const UNCLOSED_QUOTE =
  'A quote in this row is not closed where its value ends. Inside a quoted value, write a quote twice.';

/**
 * Yields the rows below the header. The parser's own errors quote the file, which contains keys, so they are
 * never passed on.
 */
export async function* csvRows(text: AsyncIterable<string>, found: Header, quoting: Quoting): SourceRows {
  const header = { ...found };
  let rows: SourceRow[] = [];
  let line = header.line;
  const parser = parse({
    ...CSV_DIALECT,
    ...quoting,
    delimiter: header.delimiter,
    max_record_size: MAX_ROW_LENGTH,
    on_record(values: string[]) {
      if (line === header.line && quoting.quote !== '"') header.names = values.map((name) => name.trim());
      const row = line > header.line && toRow(line, values, header);
      if (row) rows.push(row);
      line += values.reduce((sum, value) => sum + countLineBreaks(value), 1);
      return null;
    },
  });
  // Errors can be ignored here, because each one is also passed to the callback of the write that caused it.
  parser.on('error', () => undefined).resume();

  async function feed(write: (done: (error?: Error | null) => void) => void): Promise<boolean> {
    const error = await new Promise<(Error & { code?: string }) | null | undefined>(write);
    if (error) {
      const cause = error.code === 'CSV_MAX_RECORD_SIZE' ? ROW_TOO_LONG : UNCLOSED_QUOTE;
      rows.push(lastRow(line, cause));
    }
    return !error;
  }

  let lineLength = 0;
  for await (const piece of fromLine(text, header.line)) {
    // The parser's limit does not count separators, of which one line could have millions.
    lineLength = piece.includes('\n') ? 0 : lineLength + piece.length;
    if (lineLength > 2 * MAX_ROW_LENGTH) {
      yield [lastRow(line, ROW_TOO_LONG)];
      return;
    }
    const readable = await feed((done) => parser.write(piece, done));
    yield rows;
    if (!readable) return;
    rows = [];
  }
  await feed((done) => parser.end(done));
  yield rows;
}

/** Skips the lines above the header before parsing, because a title there may contain a stray quote. */
async function* fromLine(text: AsyncIterable<string>, first: number): AsyncIterable<string> {
  let line = 1;
  for await (let piece of text) {
    for (; line < first && piece.includes('\n'); line++) piece = piece.slice(piece.indexOf('\n') + 1);
    if (line === first) yield piece;
  }
}

function toRow(line: number, values: string[], { names }: Header): SourceRow | null {
  const filled = values.findLastIndex((value) => value.trim() !== '') + 1;
  // Files that were concatenated repeat their header.
  if (filled === 0 || names.every((name, index) => (values[index] ?? '').trim() === name)) return null;
  if (values.some((value) => value.startsWith('"') && value.includes('\n')))
    return { line, fault: UNCLOSED_QUOTE };

  const width = names.findLastIndex(Boolean) + 1;
  if (filled > width || values.length < width) {
    const cause =
      filled > width ? 'Put quotes around any value that contains the separator.' : 'Is it cut off?';
    return {
      line,
      fault: `This row has ${counted(values.length, 'value')}, but the header has ${counted(width, 'column')}. ${cause}`,
    };
  }
  return { line, cells: names.map((name, index) => [name, values[index]]) };
}
