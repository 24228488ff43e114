import { namesAKey } from './find-header';
import type { Reading, SourceRecord, SourceRow } from './source';

const COLUMN = 'property name';

/** Long, with no spaces or "@", and with a digit in the midst of letters or with letters of both cases all through. */
const LIKE_A_KEY = /^(?=.*(?:\d[a-zA-Z]+\d|[a-z][A-Z]{2}|[A-Z][a-z][A-Z]))[^\s@]{16,}$/;
/** Tyk names a session in Redis "apikey-" and, by default, the hash of its key. */
const LIKE_A_HASH = /^apikey-|(?:^|[^\da-f])(?:[\da-f]{64}){1,2}$|^[\w+/-]{43}=?$/i;

/**
 * Reads one record of an object such as `{"KEY": {…}}`. A name that may be a customer's, or a hash, is not taken for
 * the key unless the user says so, because anyone who knew it could then get in.
 */
export function keyedRow(record: SourceRecord, name: string, { columns, envelope }: Reading): SourceRow {
  const { line, cells } = record;
  if (columns.meaningOf(COLUMN) !== 'ignore') return { ...record, cells: [[COLUMN, name], ...cells] };
  if (
    namesAKey(
      cells.map(([column]) => column),
      columns,
    )
  )
    return record;
  if (name.length > 512 || !LIKE_A_KEY.test(name) || LIKE_A_HASH.test(name)) {
    return {
      line,
      fault: `This record has no key, and its name may not be one. If it is, set the columns option to "${COLUMN}=key", or to "${COLUMN}=hash" if it is a hash.`,
    };
  }
  envelope.warnings.add('The records have no key of their own, so the name of each was read as its key.');
  return { ...record, cells: [['key', name], ...cells] };
}
