import { parse } from 'csv-parse/sync';
import { counted } from '@/core/base/input/words';
import { type Columns, isField } from '../helpers/columns';
import { type Reading, unreadable } from './source';

const DELIMITERS = [',', ';', '\t', '|', '│', '║'];
export const MAX_LINES_ABOVE = 50;

export const MAP_THE_COLUMN =
  'If your column has another name, map it with the columns option, such as "Client secret=key".';

/** What a file with no header may be instead. */
const OTHER_FORMATS: [start: RegExp, advice: string][] = [
  [/^\s*\/[/*][^]*\n[[{]/, 'This looks like JSON, which cannot have comments. Remove them.'],
  [/\p{Cc}\[[\d;]+m/u, 'This file has a terminal’s color codes. Export it again without colors.'],
  [
    /^\s*<[?!a-z]/i,
    'This is XML or HTML, which cannot be read. Save or export the keys as CSV, JSON or .xlsx.',
  ],
  [
    /^(INSERT INTO|CREATE TABLE|COPY) /m,
    'This is SQL, which cannot be read. Load it into a database, and export the table of keys as CSV.',
  ],
];

/** Quotes inside an unquoted value are kept, because tab-separated exports contain them. */
export const CSV_DIALECT = {
  relax_quotes: true,
  relax_column_count: true,
  trim: true,
  record_delimiter: '\n',
};

export interface Header {
  line: number;
  delimiter: string;
  names: string[];
}

export function findHeader(start: string, columns: Columns): Header {
  const lines = start.split('\n', MAX_LINES_ABOVE + 1);
  const candidates = lines.flatMap((text, index) =>
    DELIMITERS.map((delimiter) => ({ line: index + 1, delimiter, names: cellsOf(text, delimiter) })),
  );
  const advice = OTHER_FORMATS.find(([pattern]) => pattern.test(lines.join('\n')))?.[1];
  const header = bestHeader(candidates, columns);
  // A list of columns in SQL or a tag in XML can pass for a header.
  if (header && !(advice && /[(<]/.test(lines[header.line - 1] ?? ''))) return header;
  throw unreadable(
    advice ??
      `No header was found. In a CSV file or a table, one of the first lines must name the columns, including "key" or "hash". ${MAP_THE_COLUMN} A JSON file must have nothing before its first bracket.`,
  );
}

/** Of the rows that name a key or hash column, returns the first that names the most fields. */
export function bestHeader<Row extends { names: string[] }>(rows: Row[], columns: Columns): Row | undefined {
  let best: Row | undefined;
  let mostFields = 0;
  for (const row of rows) {
    const fields = new Set(row.names.map((name) => columns.meaningOf(name)).filter(isField));
    if (fields.size > mostFields && namesAKey(row.names, columns)) [best, mostFields] = [row, fields.size];
  }
  return best;
}

export function warnOfLinesAbove(count: number, { envelope }: Reading): void {
  if (count > 0) envelope.warnings.add(`Ignored ${counted(count, 'line')} above the header.`);
}

/** Whether a row with these columns can identify a key. */
export function namesAKey(names: string[], columns: Columns): boolean {
  return names.some((name) => ['key', 'hash', 'indexes'].includes(columns.meaningOf(name)));
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return (parse(line, { ...CSV_DIALECT, delimiter })[0] ?? []).map((name) => name.trim());
  } catch {
    return [];
  }
}
