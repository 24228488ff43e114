import { counted } from '@/core/base/input/words';
import { shown } from '../../helpers/column-names';
import { MAX_FILE_BYTES, MAX_ROW_LENGTH } from '../../helpers/import-limits';
import { bestHeader, MAP_THE_COLUMN, MAX_LINES_ABOVE, warnOfLinesAbove } from '../find-header';
import { type Reading, type SourceRow, type SourceRows, tooLarge, unreadable } from '../source';
import { Archive, WORKBOOK_TOO_LARGE } from './archive';
import { readSheet, type SheetRow } from './sheet';
import { readWorkbook, type Sheet, type Workbook } from './workbook';

interface KeySheet {
  sheet: Sheet;
  line: number;
  /** The header's names by column. */
  names: Map<number, string>;
  linesAbove: number;
}

/** Reads the one visible sheet that has keys. Two are refused, because the second might be a list of revoked keys. */
export async function workbookRows(bytes: AsyncIterable<Buffer>, reading: Reading): Promise<SourceRows> {
  const workbook = await readWorkbook(await Archive.open(bytes));
  const withKeys: KeySheet[] = [];
  for (const sheet of workbook.sheets) withKeys.push(...(await headerOf(workbook, sheet, reading)));
  const visible = withKeys.filter(({ sheet }) => !sheet.hidden);
  const [chosen] = visible;
  if (!chosen) {
    throw unreadable(
      withKeys.length > 0
        ? 'The keys in this workbook are on a hidden sheet. Unhide it.'
        : `No sheet has a header. One of its first rows must name the columns, including "key" or "hash". ${MAP_THE_COLUMN}`,
    );
  }
  if (visible.length > 1) {
    const names = visible.slice(0, 5).map(({ sheet }) => `"${shown(sheet.name)}"`);
    throw unreadable(
      `Several sheets have keys: ${names.join(', ')}. Hide all but one, and import one at a time.`,
    );
  }
  const others = workbook.sheets.length - 1;
  if (others > 0) {
    reading.envelope.warnings.add(
      `Read the sheet "${shown(chosen.sheet.name)}", and ignored ${counted(others, 'other sheet')}${withKeys.length > 1 ? ', including hidden keys' : ''}.`,
    );
  }
  warnOfLinesAbove(chosen.linesAbove, reading);
  return rowsOf(workbook, chosen, reading);
}

async function headerOf(workbook: Workbook, sheet: Sheet, { columns }: Reading): Promise<KeySheet[]> {
  const first: SheetRow[] = [];
  for await (const some of readSheet(workbook, sheet))
    if (first.push(...some.filter((row) => 'values' in row)) > MAX_LINES_ABOVE) break;
  const candidates = first.slice(0, MAX_LINES_ABOVE + 1).flatMap((row, linesAbove) => {
    if (lengthOf(row) > MAX_ROW_LENGTH) return [];
    return { row, linesAbove, names: Array.from(row.values.values(), (value) => String(value).trim()) };
  });
  const best = bestHeader(candidates, columns);
  if (!best) return [];
  const names = new Map(Array.from(best.row.values.keys(), (column, at) => [column, best.names[at] ?? '']));
  return [{ sheet, line: best.row.line, names, linesAbove: best.linesAbove }];
}

async function* rowsOf(workbook: Workbook, header: KeySheet, { envelope }: Reading): SourceRows {
  const names = [...header.names];
  let [hidden, length] = [0, 0];
  for await (const some of readSheet(workbook, header.sheet)) {
    yield some.flatMap((row): SourceRow | [] => {
      if (!('values' in row)) {
        const fault = `Cells are merged from this row to row ${row.lastLine}, so only the first has their value. Unmerge them, and fill in each row.`;
        return row.firstLine > header.line ? { line: row.firstLine, fault } : [];
      }
      // Many cells can refer to one long shared string, so the size of the XML does not limit the work.
      if ((length += lengthOf(row) + names.length) > MAX_FILE_BYTES) throw tooLarge(WORKBOOK_TOO_LARGE);
      const { line, values } = row;
      if (line <= header.line || names.every(([column, name]) => String(values.get(column)).trim() === name))
        return [];
      if (row.hidden) hidden++;
      const fault = faultOf(row, header);
      return fault
        ? { line, fault }
        : { line, cells: names.map(([column, name]) => [name, values.get(column) ?? '']) };
    });
  }
  if (hidden > 0)
    envelope.warnings.add(
      `Read ${counted(hidden, 'hidden or filtered row')} too. To leave a row out, delete it.`,
    );
}

function faultOf(row: SheetRow, { names }: KeySheet): string | undefined {
  if (row.lacksResult)
    return 'This row has a formula without a result. Open the workbook in a spreadsheet program, and save it again.';
  if (lengthOf(row) > MAX_ROW_LENGTH)
    return `This row is longer than the limit of ${MAX_ROW_LENGTH / 1024} KiB.`;
  let afterName = false;
  for (const column of row.values.keys()) {
    // A column of row numbers, to the left of the others, often has no name.
    if (names.has(column)) afterName = true;
    else if (afterName)
      return 'This row has a value in a column that has no name. Name the column, or clear it.';
  }
  return undefined;
}

function lengthOf({ values }: SheetRow): number {
  let length = 0;
  for (const value of values.values()) length += typeof value === 'string' ? value.length : 1;
  return length;
}
