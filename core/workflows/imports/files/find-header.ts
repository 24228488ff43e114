import { parse } from 'csv-parse/sync';
import { type Columns, isField } from '../helpers/columns';
import { unreadable } from './source';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_LINES_ABOVE = 50;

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

/**
 * Finds the header: of the first lines that name a key or hash column, the one that names the most fields.
 */
export function findHeader(start: string, columns: Columns): Header {
  let best: Header | undefined;
  let mostFields = 0;
  for (const [index, text] of start.split('\n', MAX_LINES_ABOVE + 1).entries()) {
    for (const delimiter of DELIMITERS) {
      const names = cellsOf(text, delimiter);
      const fields = new Set(names.map((name) => columns.meaningOf(name)).filter(isField));
      if (fields.size > mostFields && namesAKey(names, columns)) {
        best = { line: index + 1, delimiter, names };
        mostFields = fields.size;
      }
    }
  }
  if (best) return best;
  throw unreadable(
    'No header was found. In a CSV file, one of the first lines must name the columns, including "key" or "hash". If your column has another name, map it with the columns option, such as "Client secret=key". A JSON file must have nothing before its first bracket.',
  );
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
