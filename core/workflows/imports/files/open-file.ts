import { counted } from '@/core/base/input/words';
import type { Columns } from '../helpers/columns';
import { MAX_ROW_LENGTH } from '../helpers/import-limits';
import { csvRows } from './csv-rows';
import { findHeader } from './find-header';
import { jsonFormatOf, jsonLinesRows, jsonRows } from './json-rows';
import { type Envelope, type FORMATS, peek, type SourceRows, unreadable } from './source';
import type { TextReader } from './text-reader';
import { unpack } from './unpack';
import { isYaml, yamlRows } from './yaml-rows';

interface OpenFile {
  format: (typeof FORMATS)[number];
  rows: SourceRows;
  envelope: Envelope;
}

/** Detects a file's format from its contents, never from its name. */
export async function openFile(
  file: AsyncIterable<Buffer>,
  reader: TextReader,
  columns: Columns,
): Promise<OpenFile> {
  const envelope: Envelope = { fields: {}, warnings: new Set() };
  const reading = { columns, envelope };
  const { bytes, isDump } = await unpack(file);
  const [head, text] = await peek(reader.read(bytes), MAX_ROW_LENGTH);
  const start = head.join('');
  if (isDump) return { format: 'meilisearch', rows: jsonLinesRows(text), envelope };
  if (start.trim() === '') throw unreadable('The file is empty.');

  const format = jsonFormatOf(start, columns);
  if (format === 'jsonl') return { format, rows: jsonLinesRows(text), envelope };
  if (format === 'json') return { format, rows: jsonRows(text, start, reading), envelope };
  if (isYaml(start)) return { format: 'yaml', rows: yamlRows(text, reading), envelope };

  const header = findHeader(start, columns);
  const above = start.split('\n', header.line - 1).filter((line) => /^(?!"?sep=).*[^\s,;|"]/i.test(line));
  if (above.length > 0) envelope.warnings.add(`Ignored ${counted(above.length, 'line')} above the header.`);
  return { format: 'csv', rows: csvRows(text, header), envelope };
}
