import { isObject } from '@/core/base/input/is-object';
import { BATCH_ROWS } from '../../helpers/import-limits';
import { layoutOf, type Property } from '../json-layout';
import { keyedRow } from '../keyed-records';
import type { Reading, SourceRow, SourceRows } from '../source';
import { parseYaml, type YamlDocuments } from './parse-yaml';

const UNINDENTED_LINE = /^(---(\s|$)|\.\.\.$|%YAML|-(\s|$)|("[^"]*"|'[^']*'|[^\s,;|"']+):(\s|$))/;

/** A CSV file may have a title such as "Exported: today", but its header and rows do not look like YAML. */
export function isYaml(start: string): boolean {
  const lines = start.split('\n', 200).filter((line) => !/^\s*(#|$)/.test(line));
  const [first = '', ...others] = lines;
  return (
    UNINDENTED_LINE.test(first.trimStart()) &&
    others
      .slice(0, start.endsWith('\n') ? undefined : Math.max(1, others.length - 1))
      .every((line) => /^[\s\]}]/.test(line) || UNINDENTED_LINE.test(line))
  );
}

/** Finds the records in the same places as in JSON. */
export async function* yamlRows(text: AsyncIterable<string>, reading: Reading): SourceRows {
  const { values, lineOf } = await parseYaml(text);
  const rows = values.flatMap((value) => (value === null ? [] : rowsOf(value, lineOf, reading)));
  for (let at = 0; at < rows.length; at += BATCH_ROWS) yield rows.slice(at, at + BATCH_ROWS);
}

function rowsOf(document: unknown, lineOf: YamlDocuments['lineOf'], reading: Reading): SourceRow[] {
  function toRow(value: unknown, parent: unknown, list?: string, name?: string): SourceRow {
    const line = lineOf(value) ?? lineOf(parent) ?? 1;
    if (!isObject(value)) return { line, fault: 'Expected an object for each key, such as "- key: …".' };
    const record = { line, list, cells: Object.entries(value) };
    return name === undefined ? record : keyedRow(record, name, reading);
  }
  const recordsIn = (holder: unknown, list?: string): SourceRow[] =>
    Array.isArray(holder)
      ? holder.map((value) => toRow(value, holder, list))
      : Object.entries(holder as object).map(([name, value]) => toRow(value, holder, list, name));

  if (Array.isArray(document)) return recordsIn(document);
  const properties = propertiesOf(document, []);
  const layout = layoutOf(properties, reading.columns);
  if (!isObject(document) || !layout.hasEnvelope) return [toRow(document, document)];
  if (layout.holdsRecords({ path: [], opening: '{' })) return recordsIn(document);

  const lists = properties.filter((property) => layout.holdsRecords(property));
  // decK's configuration may be spread over several documents, each with plugins of its own.
  if (!layout.isKong) reading.envelope.fields = {};
  const { fields } = reading.envelope;
  for (const [name, value] of Object.entries(document)) {
    if (name === '__proto__' || lists.some(({ path }) => path.join() === name)) continue;
    const earlier = fields[name];
    fields[name] = Array.isArray(earlier) ? earlier.concat(value) : value;
  }
  return lists.flatMap(({ path, value }) => recordsIn(value, path.at(-1)));
}

function propertiesOf(object: unknown, parent: string[]): (Property & { value: unknown })[] {
  if (!isObject(object) || parent.length === 2) return [];
  return Object.entries(object).flatMap(([name, value]) => {
    const [path, opening] = [[...parent, name], Array.isArray(value) ? '[' : isObject(value) ? '{' : ''];
    return [{ path, opening, value }, ...propertiesOf(value, path)];
  });
}
