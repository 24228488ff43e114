import { posix } from 'node:path';
import { MAX_SHARED_STRINGS, MAX_WORKBOOK_PARTS } from '../file-limits';
import { tooLarge, unreadable } from '../source';
import { type Archive, DAMAGED, WORKBOOK_TOO_LARGE } from './archive';
import { CellText } from './cell-text';

export interface Sheet {
  name: string;
  path: string;
  hidden: boolean;
}

/** A workbook's list of sheets, and what their cells refer to. */
export interface Workbook {
  archive: Archive;
  sheets: Sheet[];
  sharedStrings: string[];
  /** The numbers of the cell styles that show a date. */
  dateStyles: Set<number>;
  /** The time from which dates are counted in days. */
  epoch: number;
}

const OTHER_ARCHIVES: [part: string, advice: string][] = [
  ['content.xml', 'This is an OpenDocument file (.ods), which cannot be read. Save it as .xlsx or CSV.'],
  [
    'xl/workbook.bin',
    'This is a binary Excel workbook (.xlsb), which cannot be read. Save it as .xlsx or CSV.',
  ],
  ['index/document.iwa', 'This is a Numbers file, which cannot be read. Export it as .xlsx or CSV.'],
];

/** The built-in number formats that have a day, a month or a year, including those of East Asian locales. */
const BUILT_IN_DATE = /^(1[4-7]|22|2[7-9]|3[016]|5[0-478])$/;

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const other = OTHER_ARCHIVES.find(([part]) => archive.has(part));
  if (other) throw unreadable(other[1]);
  const roots = archive.has('_rels/.rels') ? await relationsOf(archive, '') : [];
  const path = roots.find(({ type }) => type === 'officeDocument')?.path;
  if (!path?.includes('workbook'))
    throw unreadable(
      'This is a ZIP archive, but not an Excel workbook. Unpack it, and import the file in it.',
    );

  const relations = await relationsOf(archive, path);
  const worksheets = new Map(
    relations.filter(({ type }) => type === 'worksheet').map((it) => [it.id, it.path]),
  );
  const sheets = new Map<string, Sheet>();
  let epoch = Date.UTC(1899, 11, 30);
  await archive.read(path, {
    open(element, attributes) {
      if (element === 'workbookPr' && isTrue(attributes.date1904)) epoch = Date.UTC(1904, 0, 1);
      if (element !== 'sheet') return;
      const { name = '', state = 'visible' } = attributes;
      const part = worksheets.get(Object.entries(attributes).find(([it]) => it.endsWith(':id'))?.[1]);
      if (part) sheets.set(part.toLowerCase(), { name, path: part, hidden: state !== 'visible' });
    },
  });
  const [strings, styles] = ['sharedStrings', 'styles'].map((kind) =>
    relations.find(({ type }) => type === kind),
  );
  return {
    archive,
    sheets: [...sheets.values()],
    sharedStrings: strings && archive.has(strings.path) ? await readSharedStrings(archive, strings.path) : [],
    dateStyles: styles && archive.has(styles.path) ? await readDateStyles(archive, styles.path) : new Set(),
    epoch,
  };
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

interface Relation {
  id: string | undefined;
  type: string;
  path: string;
}

async function relationsOf(archive: Archive, part: string): Promise<Relation[]> {
  const { dir, base } = posix.parse(part);
  const relations: Relation[] = [];
  await archive.read(posix.join(dir, '_rels', `${base}.rels`), {
    open(element, { Id: id, Type = '', Target = '' }) {
      if (element !== 'Relationship') return;
      const path = posix.resolve('/', dir, Target).slice(1);
      if (relations.push({ id, type: posix.basename(Type), path }) > MAX_WORKBOOK_PARTS)
        throw unreadable(DAMAGED);
    },
  });
  return relations;
}

async function readSharedStrings(archive: Archive, path: string): Promise<string[]> {
  const strings: string[] = [];
  const text = new CellText();
  await archive.read(path, {
    open: (element) => text.open(element),
    text: (piece) => text.add(piece),
    close(element) {
      text.close(element);
      if (element === 'si' && strings.push(text.take()) > MAX_SHARED_STRINGS)
        throw tooLarge(WORKBOOK_TOO_LARGE);
    },
  });
  return strings;
}

async function readDateStyles(archive: Archive, path: string): Promise<Set<number>> {
  const isDate = new Map<string, boolean>();
  const dateStyles = new Set<number>();
  let [style, inCellStyles] = [0, false];
  await archive.read(path, {
    open(element, { numFmtId = '0', formatCode = '' }) {
      if (isDate.size + style > MAX_STYLES) throw unreadable(DAMAGED);
      if (element === 'numFmt') isDate.set(numFmtId, showsDate(formatCode));
      inCellStyles ||= element === 'cellXfs';
      if (element !== 'xf' || !inCellStyles) return;
      if (isDate.get(numFmtId) ?? BUILT_IN_DATE.test(numFmtId)) dateStyles.add(style);
      style++;
    },
    close: (element) => (inCellStyles &&= element !== 'cellXfs'),
  });
  return dateStyles;
}

/** Excel itself allows 65,490. */
const MAX_STYLES = 100_000;

/** Literal text, colours and locales in a number format have letters that are not parts of a date. */
function showsDate(format: string): boolean {
  return /[dy]|mmm/i.test(format.slice(0, 255).replace(/"[^"]*"|\[[^[\]]*\]|[\\_*]./g, ''));
}
