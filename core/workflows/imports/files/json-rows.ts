import { parseExactJson } from '@/core/base/input/exact-json';
import type { Columns } from '../helpers/columns';
import { MAX_ROW_LENGTH } from '../helpers/import-limits';
import { MAX_DOCUMENT_LENGTH } from './file-limits';
import { firstProperties, type Layout, layoutOf, withKeyFromName } from './json-layout';
import { JsonSplitter, type Part, type RecordText } from './json-splitter';
import {
  lastRow,
  type Reading,
  ROW_TOO_LONG,
  type SourceRow,
  type SourceRows,
  tooLarge,
  unreadable,
} from './source';

/** Detects from the start of a file whether it is JSON or JSON Lines. */
export function jsonFormatOf(start: string, columns: Columns): 'json' | 'jsonl' | undefined {
  if (!/^\s*(\{|\[\s*([[{"\]]|$))/.test(start)) return undefined;
  const first = parseObject(start.trimStart().split('\n', 1)[0] ?? '');
  return first && !layoutOf(firstProperties(start), columns).hasEnvelope ? 'jsonl' : 'json';
}

export function jsonRows(text: AsyncIterable<string>, start: string, reading: Reading): SourceRows {
  const properties = firstProperties(start);
  const layout = layoutOf(properties, reading.columns);
  const isList = start.trimStart().startsWith('[');
  const splitter = new JsonSplitter(layout, isList && layout.isPage);
  const rows = split(text, splitter, layout, reading);
  return layout.isKong ? afterEnvelope(rows) : rows;
}

async function* split(
  text: AsyncIterable<string>,
  splitter: JsonSplitter,
  layout: Layout,
  reading: Reading,
): SourceRows {
  const toRows = (parts: Part[]): SourceRow[] =>
    parts.flatMap((part) => {
      if ('fault' in part) return part;
      if ('text' in part) return toRow(part, reading);
      readEnvelope(part.envelope, layout, reading);
      return [];
    });
  let length = 0;
  for await (const piece of text) {
    if (layout.isKong && (length += piece.length) > MAX_DOCUMENT_LENGTH)
      throw tooLarge('A decK file may have 8 MiB. Split its consumers among several files.');
    yield toRows(splitter.write(piece));
    if (splitter.stopped) return;
  }
  yield toRows(splitter.end());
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
export async function* jsonLinesRows(text: AsyncIterable<string>): SourceRows {
  let line = 0;
  const toRows = (lines: string[]): SourceRow[] =>
    lines
      .map((row) => ({ line: ++line, text: row.trim().replace(/,$/, '') }))
      .filter((part) => part.text !== '')
      .map((part) => toRow(part));
  let rest = '';
  for await (const piece of text) {
    const lines = (rest + piece).split('\n');
    rest = lines.pop() ?? '';
    yield toRows(lines);
    if (rest.length > MAX_ROW_LENGTH) {
      yield [lastRow(line + 1, ROW_TOO_LONG)];
      return;
    }
  }
  yield toRows([rest]);
}

const SYNTAX_ADVICE = 'Look for a missing quote, an extra comma, a comment or NaN.';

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
  const cells = Object.entries(object);
  return { line, list, cells: name !== undefined && reading ? withKeyFromName(cells, name, reading) : cells };
}

/** The parser's own error is dropped, because it quotes the text. */
export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value = parseExactJson(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
