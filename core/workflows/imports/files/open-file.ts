import type { Columns } from '../helpers/columns';
import { MAX_ROW_LENGTH } from '../helpers/import-limits';
import { unfenced } from './code-fence';
import { DIALECT_LOOK_AHEAD, quotingOf } from './csv-dialect';
import { csvRows } from './csv-rows';
import { findHeader, MAX_LINES_ABOVE, namesAKey, warnOfLinesAbove } from './find-header';
import { jsonFormatOf, jsonLinesRows, jsonRows } from './json-rows';
import { rowsByLine } from './lines';
import { type Envelope, type FORMATS, peek, type Reading, type SourceRows, unreadable } from './source';
import { ExpandedReader, isRecordHeading } from './tables/expanded-reader';
import { isRule } from './tables/table-lines';
import { TableReader } from './tables/table-reader';
import type { TextReader } from './text-reader';
import { unpack } from './unpack';
import { workbookRows } from './workbook/workbook-rows';
import { isYaml, yamlRows } from './yaml/yaml-rows';

interface Contents {
  format: (typeof FORMATS)[number];
  rows: SourceRows;
}

/** Detects a file's format from its contents, never from its name. */
export async function openFile(
  file: AsyncIterable<Buffer>,
  reader: TextReader,
  columns: Columns,
): Promise<Contents & { envelope: Envelope }> {
  const envelope: Envelope = { fields: {}, warnings: new Set() };
  const reading = { columns, envelope };
  const { bytes, isDump, isZip } = await unpack(file);
  if (isZip) return { format: 'xlsx', rows: await workbookRows(bytes, reading), envelope };
  if (isDump) return { format: 'meilisearch', rows: jsonLinesRows(reader.read(bytes)), envelope };
  return { ...(await openText(await unfenced(reader.read(bytes)), reading)), envelope };
}

async function openText(whole: AsyncIterable<string>, reading: Reading): Promise<Contents> {
  const [head, text] = await peek(whole, MAX_ROW_LENGTH);
  const start = head.join('');
  if (start.trim() === '') throw unreadable('The file is empty.');

  const format = jsonFormatOf(start, reading.columns);
  if (format === 'jsonl') return { format, rows: jsonLinesRows(text) };
  if (format === 'json') return { format, rows: jsonRows(text, start, reading) };
  const lines = start.split('\n', MAX_LINES_ABOVE + 4);
  if (lines.some(isRecordHeading))
    return { format: 'table', rows: rowsByLine(text, new ExpandedReader(reading)) };
  if (isYaml(start)) return { format: 'yaml', rows: yamlRows(text, reading) };

  const header = findHeader(start, reading.columns);
  const { line } = header;
  const above = lines.slice(0, line - 1).filter((it) => /^(?!"?sep=).*[^\s,;|"]/i.test(it) && !isRule(it));
  warnOfLinesAbove(above.length, reading);
  const rule = lines.slice(line).find((it) => it.trim() !== '') ?? '';
  const table = isRule(rule) && new TableReader({ line, text: lines[line - 1] ?? '', rule }, reading);
  if (table && namesAKey(table.names, reading.columns))
    return { format: 'table', rows: rowsByLine(text, table) };

  const [more, all] = await peek(text, DIALECT_LOOK_AHEAD);
  return { format: 'csv', rows: csvRows(all, header, quotingOf(more.join(''), header, reading.columns)) };
}
