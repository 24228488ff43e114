import { parse } from 'csv-parse/sync';
import type { Columns } from '../helpers/columns';
import { CSV_DIALECT, type Header, namesAKey } from './find-header';

/** How much of a file is searched for signs of another way of quoting. */
export const DIALECT_LOOK_AHEAD = 4 * 1024 * 1024;
const MAX_SAMPLES = 50;
const MAX_SAMPLE_LENGTH = 16 * 1024;

export interface Quoting {
  quote: string;
  escape: string;
}

const STANDARD: Quoting = { quote: '"', escape: '"' };

/** MySQL escapes a quote with a backslash, and AWS puts values in single quotes. */
const OTHERS: Quoting[] = [
  { quote: '"', escape: '\\' },
  { quote: "'", escape: "'" },
  { quote: "'", escape: '\\' },
];

/** Chooses the quoting under which most of the doubtful rows fit the header. The standard wins a tie. */
export function quotingOf(start: string, { line, delimiter, names }: Header, columns: Columns): Quoting {
  const samples = doubtfulRows(start.split('\n').slice(line - 1), delimiter);
  if (samples.length === 0) return STANDARD;
  const width = names.findLastIndex(Boolean) + 1;
  const keyAt = names.findIndex((name) => namesAKey([name], columns));
  const fitsHeader = (values: string[]): boolean =>
    values.length >= width && !values.slice(width).some(Boolean) && !/^'.*'$/.test(values[keyAt] ?? '');

  function fits(text: string, quoting: Quoting): boolean {
    try {
      const relax_quotes = quoting === STANDARD && !text.includes('\\"');
      return parse(text, {
        ...CSV_DIALECT,
        ...quoting,
        delimiter,
        relax_quotes,
        skip_empty_lines: true,
      }).every(fitsHeader);
    } catch {
      return false;
    }
  }
  const scores = [STANDARD, ...OTHERS].map((quoting) => samples.filter((text) => fits(text, quoting)).length);
  return OTHERS[scores.indexOf(Math.max(...scores)) - 1] ?? STANDARD;
}

/** The rows that have an escaped quote, or a value that begins with a single quote. */
function doubtfulRows(lines: string[], delimiter: string): string[] {
  const doubtful = new RegExp(`\\\\["']|(^|[${delimiter}]) *'`);
  const samples: string[] = [];
  let [row, isOpen] = ['', false];
  for (const line of lines) {
    row += `${line}\n`;
    // A line that ends inside double quotes is not the whole row.
    if (line.includes('"') && line.split('"').length % 2 === 0) isOpen = !isOpen;
    if (isOpen && row.length < MAX_SAMPLE_LENGTH) continue;
    if (row.length < 2 * MAX_SAMPLE_LENGTH && doubtful.test(row) && samples.push(row) === MAX_SAMPLES)
      return samples;
    [row, isOpen] = ['', false];
  }
  return doubtful.test(row) ? [...samples, row] : samples;
}
