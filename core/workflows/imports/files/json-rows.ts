import type { Columns } from '../helpers/columns';
import { MAX_DOCUMENT_LENGTH, wholeDocument } from './file-limits';
import { firstProperties, type Layout, layoutOf } from './json-layout';
import { parseObject } from './json-object';
import { JsonSplitter, type Part, type RecordText } from './json-splitter';
import { keyedRow } from './keyed-records';
import { rowsByLine } from './lines';
import { isPhpMyAdmin, PhpMyAdminTables } from './phpmyadmin';
import { type Reading, type SourceRow, type SourceRows, unreadable } from './source';

const KONG_TOO_LARGE = 'A decK file may have 8 MiB. Split its consumers among several files.';
const SYNTAX_ADVICE = 'Look for a missing quote, an extra comma, a comment or NaN.';

/** Detects from the start of a file whether it is JSON or JSON Lines. */
export function jsonFormatOf(start: string, columns: Columns): 'json' | 'jsonl' | undefined {
  if (!/^\s*(\{|\[\s*([[{"\]]|$))/.test(start)) return undefined;
  const first = parseObject(start.trimStart().split('\n', 1)[0] ?? '');
  return first && !layoutOf(firstProperties(start), columns).hasEnvelope ? 'jsonl' : 'json';
}

export function jsonRows(text: AsyncIterable<string>, start: string, reading: Reading): SourceRows {
  const layout = layoutOf(firstProperties(start), reading.columns);
  const tables = isPhpMyAdmin(start) ? new PhpMyAdminTables(reading) : undefined;
  const splitter = new JsonSplitter(layout, tables !== undefined || (layout.isPage && /^\s*\[/.test(start)));

  function toRows(part: Part): SourceRow | [] {
    if ('envelope' in part) {
      readEnvelope(part.envelope, layout, reading);
      tables?.close(reading.envelope.fields);
      return [];
    }
    const row = 'fault' in part ? part : toRow(part, reading);
    return tables?.includes(row) === false ? [] : row;
  }

  async function* rows(): SourceRows {
    for await (const piece of layout.isKong
      ? await wholeDocument(text, MAX_DOCUMENT_LENGTH, KONG_TOO_LARGE)
      : text) {
      yield splitter.write(piece).flatMap(toRows);
      if (splitter.stopped) return;
    }
    const last = splitter.end().flatMap(toRows);
    if (last.length === 0) tables?.end();
    yield last;
  }
  return layout.isKong ? afterEnvelope(rows()) : rows();
}

function readEnvelope(text: string, layout: Layout, { envelope }: Reading): void {
  const fields = parseObject(text);
  if (!fields && layout.isKong) throw unreadable(`This is not valid JSON. ${SYNTAX_ADVICE}`);
  if (!fields) envelope.warnings.add('What surrounds the list of keys could not be read, and was ignored.');
  envelope.fields = fields ?? {};
}

/** Holds the rows back until the whole file, and so its envelope, has been read. */
async function* afterEnvelope(rows: SourceRows): SourceRows {
  const held: SourceRow[][] = [];
  for await (const some of rows) held.push(some);
  yield* held;
}

/** Each line stands alone, so a broken one does not hide the problems of the next. */
export function jsonLinesRows(text: AsyncIterable<string>): SourceRows {
  return rowsByLine(text, {
    read(written, line) {
      const object = written.trim().replace(/,$/, '');
      return object === '' ? undefined : toRow({ line, text: object });
    },
  });
}

function toRow({ line, text, list, label }: RecordText, reading?: Reading): SourceRow {
  const object = parseObject(text);
  const [name] =
    label === undefined ? [] : Object.keys(parseObject(`{${label.replace(/^[\s,{]+/, '')}0}`) ?? {});
  if (!object || (label !== undefined && name === undefined))
    return { line, fault: `This is not a valid JSON object. ${SYNTAX_ADVICE}` };
  // Only metadata must keep its numbers exactly. A time in nanoseconds loses nothing that matters by being rounded.
  for (const [property, value] of Object.entries(object))
    if (typeof value === 'number' && !Number.isFinite(value))
      object[property] = (JSON.parse(text) as typeof object)[property];
  const record = { line, list, cells: Object.entries(object) };
  return name !== undefined && reading ? keyedRow(record, name, reading) : record;
}
