import { counted } from '@/core/base/input/words';
import { MAX_ROW_LENGTH } from '../../helpers/import-limits';
import type { LineReader } from '../lines';
import { type Reading, ROW_TOO_LONG, type SourceRow } from '../source';
import { footerCount, isRule } from './table-lines';

/** The line above each record, from psql's `\x` and from mysql's `\G`. */
const PSQL_HEADING = /^[+┌├]?[-─]\[ RECORD \d+ \]/;
const MYSQL_HEADING = /^\*{3,} \d+\. row \*{3,}/;

export function isRecordHeading(text: string): boolean {
  return PSQL_HEADING.test(text) || MYSQL_HEADING.test(text);
}

interface OpenRecord {
  line: number;
  cells: [string, string][];
  length: number;
  /** Where mysql has the colon after each name. It is undefined in psql's output. */
  colon?: number;
  isMysql: boolean;
}

/** Reads records that have a line for each column. */
export class ExpandedReader implements LineReader {
  private record: OpenRecord | undefined;
  private width: number | undefined;
  private ignored = 0;

  constructor(private readonly reading: Reading) {}

  read(text: string, line: number): SourceRow | undefined {
    const { record } = this;
    if (isRecordHeading(text)) {
      const row = this.close();
      this.record = { line, cells: [], length: 0, isMysql: MYSQL_HEADING.test(text) };
      return row;
    }
    if (footerCount(text) !== undefined || (!record?.isMysql && isRule(text))) return this.close();
    if (record && (record.length += text.length + 1) > MAX_ROW_LENGTH) return undefined;
    const isRead = record && (record.isMysql ? addMysqlLine : addPsqlLine)(record, text);
    if (!isRead && text.trim() !== '') this.ignored++;
    return undefined;
  }

  end(): SourceRow | undefined {
    if (this.ignored > 0)
      this.reading.envelope.warnings.add(`Ignored ${counted(this.ignored, 'line')} outside the records.`);
    return this.close();
  }

  private close(): SourceRow | undefined {
    if (!this.record) return undefined;
    const { line, cells, length } = this.record;
    this.record = undefined;
    if (length > MAX_ROW_LENGTH) return { line, fault: ROW_TOO_LONG };
    if (cells.length === (this.width ??= cells.length)) return { line, cells };
    return {
      line,
      fault: `This record has ${counted(cells.length, 'value')}, but the first has ${this.width}. Is it cut off?`,
    };
  }
}

/** A line with no name continues a value, whose earlier line ends in "+" for a line break, or in "." if it was wrapped. */
function addPsqlLine({ cells }: OpenRecord, text: string): boolean {
  const inner = /^[|│](.*)[|│]\s*$/.exec(text)?.[1] ?? text;
  const bar = inner.search(/[|│]/);
  if (bar === -1) return false;
  const [name, value] = [inner.slice(0, bar).trim(), inner.slice(bar + 2).trimEnd()];
  const last = cells.at(-1);
  if (name !== '' || !last) cells.push([name, value]);
  else
    last[1] = (/[+↵]$/.test(last[1]) ? `${last[1].slice(0, -1).trimEnd()}\n` : last[1].slice(0, -1)) + value;
  return true;
}

/** mysql aligns the names at their colons, so any other line continues a value. */
function addMysqlLine(record: OpenRecord, text: string): boolean {
  const colon = (record.colon ??= text.indexOf(':'));
  const last = record.cells.at(-1);
  if (text[colon] === ':' && text.indexOf(':') === colon)
    record.cells.push([text.slice(0, colon).trim(), text.slice(colon + 1)]);
  else if (last) last[1] += `\n${text}`;
  return record.cells.length > 0;
}
