import { counted } from '@/core/base/input/words';
import { MAX_ROW_LENGTH } from '../../helpers/import-limits';
import type { LineReader } from '../lines';
import { type Reading, ROW_TOO_LONG, type SourceRow } from '../source';
import { type Cell, TableCells } from './table-cells';
import { footerCount, isRule, wrongCount } from './table-lines';

const WRAPPED =
  'A row of this table takes several lines, so its values may be cut in pieces. Export the table as CSV.';
const CUT_OFF = 'The file ends in the middle of this row. Is it cut off?';

/** Reads a table that has a rule under its header, as psql, mysql, sqlite3 and Markdown draw it. */
export class TableReader implements LineReader {
  private cells: TableCells;
  readonly names: string[];
  /** A row that goes on in the next line. psql marks the cells that do, and mysql just breaks the line. */
  private open: { line: number; length: number; cells: Cell[]; text: string } | undefined;
  private previous: 'header' | 'rule' | 'row' | 'gap' | 'footer' = 'header';
  private rows = 0;
  private rowsSinceRule = 0;
  private hasRulesBetweenRows = false;
  private ignored = 0;

  constructor(
    private readonly header: { line: number; text: string; rule: string },
    private readonly reading: Reading,
  ) {
    this.cells = new TableCells(header.rule);
    this.names = this.cells.split(header.text).map(({ text }) => text.trim());
  }

  read(text: string, line: number): SourceRow | undefined {
    if (line <= this.header.line) return undefined;
    if (this.open) return this.readRow(text, line);
    const stated = footerCount(text);
    if (stated !== undefined) {
      const found = this.previous === 'footer' ? stated : this.rows;
      [this.previous, this.rows] = ['footer', 0];
      return stated === found ? undefined : { line, fault: wrongCount(stated, found) };
    }
    if (text.trim() === '') {
      if (this.previous !== 'footer') this.previous = 'gap';
    } else if (isRule(text)) {
      if (this.previous === 'header') [this.cells, this.previous] = [new TableCells(text), 'gap'];
      else if (this.previous !== 'footer') this.previous = 'rule';
    } else if (this.isHeader(text)) {
      [this.previous, this.rowsSinceRule] = ['header', 0];
    } else if (
      this.previous === 'footer' ||
      (this.previous !== 'row' && this.rows > 0 && this.isProse(text))
    ) {
      this.ignored++;
    } else return this.readRow(text, line);
    return undefined;
  }

  end(): SourceRow | undefined {
    if (this.ignored > 0)
      this.reading.envelope.warnings.add(`Ignored ${counted(this.ignored, 'line')} outside the table.`);
    return this.open && { line: this.open.line, fault: CUT_OFF };
  }

  /** Outputs that were joined repeat their header, with other widths. */
  private isHeader(text: string): boolean {
    if (!text.includes(this.names[0] ?? '')) return false;
    const cells = this.cells.isMarkdown ? this.cells.split(text) : this.cells.bySeparator(text);
    return this.names.every((name, at) => cells[at]?.text === name);
  }

  private isProse(text: string): boolean {
    return (this.names.length > 1 || this.cells.isBoxed || this.cells.isMarkdown) && !/[|│║]/.test(text);
  }

  private readRow(next: string, nextLine: number): SourceRow | undefined {
    const {
      line,
      length,
      cells: earlier,
      text: before,
    } = this.open ?? { line: nextLine, length: 0, cells: [], text: '' };
    const text = before + next;
    this.open = undefined;
    if (length > MAX_ROW_LENGTH) return { line, fault: ROW_TOO_LONG };
    if (this.cells.isBoxed && !/[|│║]$/.test(next.trimEnd())) {
      this.open = { line, length: length + next.length + 1, cells: earlier, text: `${text}\n` };
      return undefined;
    }
    const cells = this.cells.split(text).map(({ text: value, joiner }, at) => ({
      text: (earlier[at]?.text ?? '') + (earlier[at]?.joiner ?? '') + value,
      joiner,
    }));
    if (cells.some(({ joiner }) => joiner !== undefined)) {
      this.open = { line, length: length + next.length + 1, cells, text: '' };
      return undefined;
    }
    return this.toRow(line, cells);
  }

  private toRow(line: number, cells: Cell[]): SourceRow | undefined {
    const { names } = this;
    // sqlite3 wraps long values without marking them, and then draws a rule between all rows.
    const afterRule = this.previous === 'rule';
    this.hasRulesBetweenRows ||= afterRule;
    const isWrapped = this.hasRulesBetweenRows && this.rowsSinceRule > (afterRule ? 1 : 0);
    this.rowsSinceRule = afterRule ? 1 : this.rowsSinceRule + 1;
    this.previous = 'row';
    this.rows++;
    if (isWrapped) return { line, fault: WRAPPED };
    if (cells.every(({ text }) => text === '')) return undefined;
    if (cells.length === names.length)
      return { line, cells: names.map((name, at) => [name, cells[at]?.text]) };
    return {
      line,
      fault: `This row has ${counted(cells.length, 'value')}, but the header has ${counted(names.length, 'column')}. If a value contains "|", export the table as CSV.`,
    };
  }
}
