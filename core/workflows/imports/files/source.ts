import { fieldError, KeywardError } from '@/core/base/errors';
import type { Columns } from '../helpers/columns';
import { MAX_ROW_LENGTH } from '../helpers/import-limits';

/** `table` is a table as psql, mysql or Markdown draws it. */
export const FORMATS = ['csv', 'json', 'jsonl', 'meilisearch', 'yaml', 'xlsx', 'table'] as const;

/** One record of a file. */
export interface SourceRecord {
  line: number;
  /**
   * Its values by column or property name. A value from JSON or YAML is left as it is, with any objects and lists
   * in it, so one of decK's consumers has all its `keyauth_credentials`, and a Django object has its `fields`.
   * In an object that is keyed by key, the property's name is added as `key`, if the record has none of its own.
   */
  cells: [string, unknown][];
  /** The name of the property that holds it, such as `consumers`, `data` or `items`, if there is one. */
  list?: string | undefined;
}

/** A raw row: either a record, or the reason that it cannot be read. */
export type SourceRow = SourceRecord | { line: number; fault: string };

/** Rows come many at a time, since a promise for each would cost more than reading it. */
export type SourceRows = AsyncIterable<SourceRow[]>;

/** What a file has besides its records. The reader fills it in as it goes, so read its properties when you need them. */
export interface Envelope {
  /**
   * The other properties of the object around the list, such as the paging markers `next`, `position` and
   * `pagination`. They may follow the list, so they are set only once the last row has been read. In a file of
   * several pages, they are those of the last page.
   *
   * A decK file, in YAML or JSON, has them before its first row, because its `plugins`, `services` and `routes`
   * apply to its consumers.
   */
  fields: Record<string, unknown>;
  /** What the user should know about how the file was read. It is complete once the last row has been read. */
  warnings: Set<string>;
}

/** What the reader of each format is given. */
export interface Reading {
  columns: Columns;
  envelope: Envelope;
}

export const ROW_TOO_LONG = `This row is longer than the limit of ${MAX_ROW_LENGTH / 1024} KiB, or a quote or bracket in it is never closed.`;

/** Reports an error after which the rest of the file cannot be read. */
export function lastRow(line: number, cause: string): { line: number; fault: string } {
  return { line, fault: `${cause} The rest of the file was not read.` };
}

/** An error that rejects the whole file. */
export function unreadable(message: string): KeywardError {
  return fieldError('VALIDATION_ERROR', 'file', message);
}

export function tooLarge(message: string): KeywardError {
  return new KeywardError('PAYLOAD_TOO_LARGE', message);
}

export function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/**
 * Reads at least `length` from a stream, if it has that much. Returns those pieces and the whole stream from
 * its start.
 */
export async function peek<Piece extends { length: number }>(
  source: AsyncIterable<Piece>,
  length: number,
): Promise<[head: Piece[], whole: AsyncIterable<Piece>]> {
  const iterator = source[Symbol.asyncIterator]();
  const head: Piece[] = [];
  for (let taken = 0; taken < length;) {
    const next = await iterator.next();
    if (next.done) break;
    head.push(next.value);
    taken += next.value.length;
  }
  async function* whole(): AsyncIterable<Piece> {
    try {
      yield* head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, whole()];
}
