import { DAY } from '@/core/base/clock';
import { unreadable } from '../source';
import { DAMAGED, type XmlHandlers } from './archive';
import { CellText } from './cell-text';
import { isTrue, type Sheet, type Workbook } from './workbook';

const MAX_COLUMNS = 16_384;
/** 31 December 9999. */
const LAST_DAY = 2_958_465;

/** A row that has something in it. */
export interface SheetRow {
  line: number;
  /** By column, counted from 0. Empty cells are left out. */
  values: Map<number, string | number | boolean>;
  hidden: boolean;
  /** Whether a formula was saved without its result, as libraries that cannot calculate do. */
  lacksResult: boolean;
}

/** Cells that are merged down several rows. They are listed after the last row. */
export interface Merge {
  firstLine: number;
  lastLine: number;
}

export async function* readSheet(workbook: Workbook, { path }: Sheet): AsyncIterable<(SheetRow | Merge)[]> {
  const reader = new SheetReader(workbook);
  const pieces = workbook.archive.stream(path, reader)[Symbol.asyncIterator]();
  try {
    while (!(await pieces.next()).done) yield reader.found.splice(0);
  } finally {
    await pieces.return?.();
  }
}

class SheetReader implements XmlHandlers {
  readonly found: (SheetRow | Merge)[] = [];
  private readonly content = new CellText();
  private row: SheetRow = { line: 0, values: new Map(), hidden: false, lacksResult: false };
  private cell = { column: -1, type: '', style: 0, hasFormula: false };

  constructor(private readonly workbook: Workbook) {}

  open(element: string, { r, t = 'n', s = '0', hidden, ref = '' }: Record<string, string | undefined>): void {
    this.content.open(element);
    if (element === 'c') {
      const column = r ? columnOf(r) : this.cell.column + 1;
      if (!(column >= 0 && column < MAX_COLUMNS)) throw unreadable(DAMAGED);
      this.cell = { column, type: t, style: Number(s), hasFormula: false };
    } else if (element === 'row') {
      const line = r && /^\d{1,7}$/.test(r) ? Number(r) : this.row.line + 1;
      this.row = { line, values: new Map(), hidden: isTrue(hidden), lacksResult: false };
      this.cell.column = -1;
    } else if (element === 'f') {
      this.cell.hasFormula = true;
    } else if (element === 'mergeCell') {
      const [firstLine = 0, lastLine = 0] = ref.match(/\d{1,7}/g)?.map(Number) ?? [];
      if (lastLine > firstLine) this.found.push({ firstLine, lastLine });
    }
  }

  text(piece: string): void {
    this.content.add(piece);
  }

  close(element: string): void {
    const { row, cell, content } = this;
    content.close(element);
    if (element === 'row' && (row.values.size > 0 || row.lacksResult)) this.found.push(row);
    if (element !== 'c') return;
    const text = content.take();
    const value = text === '' ? '' : this.valueOf(text);
    if (typeof value !== 'string' || value.trim() !== '') row.values.set(cell.column, value);
    row.lacksResult ||= cell.hasFormula && text === '' && cell.type !== 'str';
  }

  private valueOf(text: string): string | number | boolean {
    const { type, style } = this.cell;
    const { sharedStrings, dateStyles, epoch } = this.workbook;
    if (type === 'b') return isTrue(text);
    if (type !== 'n' && type !== 's') return text;
    const number = Number(text);
    const value = type === 's' ? sharedStrings[number] : number;
    if (value === undefined || Number.isNaN(number)) throw unreadable(DAMAGED);
    if (type === 's' || !dateStyles.has(style) || number < 1 || number >= LAST_DAY + 1) return value;
    // A workbook's dates have no time zone, so none is written, and the time_zone option applies.
    return new Date(epoch + Math.round(number * DAY)).toISOString().slice(0, -1);
  }
}

/** "A1" is in column 0, and "AA1" in column 26. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + reference.charCodeAt(at) - 64;
  return column - 1;
}
