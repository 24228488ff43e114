import { isObject } from '@/core/base/input/is-object';
import { shown } from '../helpers/column-names';
import type { Columns } from '../helpers/columns';
import type { Field } from '../helpers/fields';
import type { Suspicion } from '../helpers/unknown-columns';
import { parseObject } from '../files/json-object';

/** A row's values by field, without the empty ones. */
export type Cells = Partial<Record<Field, unknown>>;

/** Why a row cannot be imported. It never quotes a value, which could be a key in the wrong column. */
export class BadRow extends Error {
  constructor(
    readonly column: string | null,
    message: string,
  ) {
    super(message);
  }
}

/**
 * The ways in which databases and spreadsheets write an empty value. `#N/A` is not one: it is a failed lookup
 * of a real value.
 */
const NOTHING = /^(|NULL|null|\\N|N\/A|n\/a|NaN|NaT|[-–—])$/;

export interface RowCells {
  cells: Cells;
  /** The unknown columns whose values may bear on what the key can do. */
  suspects: [header: string, suspicion: Suspicion, value: unknown][];
  /** The values of the unknown columns that may name a tenant, joined. */
  organization?: string;
}

/** `converted` has the fields that the file's source has already worked out. */
export function toCells(entries: [string, unknown][], columns: Columns, converted: Cells = {}): RowCells {
  const row: RowCells = { cells: {}, suspects: [] };
  const { cells } = row;
  const headers: Partial<Record<Field, string>> = {};
  for (const [field, value] of Object.entries(converted))
    if (value !== undefined) cells[field as Field] = value;
  const flat = entries.some(isNested)
    ? entries.flatMap((entry) => (columns.isSettled(entry[0]) ? [entry] : flatten(entry)))
    : entries;
  for (const [header, given] of flat) {
    const { meaning, unknown } = columns.use(header);
    const value = typeof given === 'string' ? tidy(given) : given;
    if (value === null || value === undefined) continue;
    const suspicion = unknown?.suspect(value);
    if (suspicion) row.suspects.push([header, suspicion, value]);
    if (unknown?.isOrganization) row.organization = (row.organization ?? '') + JSON.stringify(value);
    if (meaning === 'ignore') continue;
    if (meaning === 'unclear') {
      columns.markUnclear(header);
      throw new BadRow(
        shown(header),
        `This column may limit the key, but Keyward does not know it. Map it to a field with the columns option, or ignore it with "${shown(header)}=ignore".`,
      );
    }
    const earlier = cells[meaning];
    cells[meaning] = earlier === undefined || earlier === value ? value : MERGES[meaning]?.(earlier, value);
    if (cells[meaning] === undefined) {
      const other = shown(headers[meaning] ?? columns.headerOf(meaning) ?? meaning);
      throw new BadRow(
        meaning,
        `Both "${other}" and "${shown(header)}" give this field. Ignore one with the columns option, such as "${shown(header)}=ignore".`,
      );
    }
    headers[meaning] = header;
  }
  return row;
}

/** How to combine two columns that give one field. A key is off if any column says so. */
const MERGES: Partial<Record<Field, (one: unknown, other: unknown) => unknown>> = {
  revoked: (one, other) => [one, other].some((value) => parseBoolean(value, 'revoked')),
  active: (one, other) => [one, other].every((value) => parseBoolean(value, 'active')),
  revoked_at: (one, other) => (isNever(one) ? other : one),
  tenant: (one) => one,
};

/** The ways in which a column of dates says that there is none. */
export function isNever(value: unknown): boolean {
  return /^(0|-1|never|none|no expiry|infinity|false|0000-00-00.*|0001-01-01.*)$/i.test(String(value));
}

/** `{"owner": {"email": …}}` is read as the column "owner.email". */
function isNested(entry: [string, unknown]): entry is [string, Record<string, unknown>] {
  const [header, value] = entry;
  if (!isObject(value)) return false;
  // Other systems mean other things by a budget, so only Keyward's own shape is read.
  if (header === 'budget') return Object.keys(value).sort().join() === 'limit,period';
  return /^(owner|user|customer|tenant|restrictions|rate_?limit)$/i.test(header);
}

function flatten(entry: [string, unknown]): [string, unknown][] {
  if (!isNested(entry)) return [entry];
  const [header, value] = entry;
  return Object.entries(value).map(([name, inner]) => [`${header}.${name}`, inner]);
}

export function tidy(cell: string): string | null {
  // Exports write ="007" to stop a spreadsheet from treating text as a number.
  const text = cell.trim().replace(/^\u200B|\u200B$|^="(.*)"$/g, '$1');
  return NOTHING.test(text) ? null : text;
}

// The next four functions return a value unchanged if they cannot convert it, so that the row's schema
// rejects it.

export function asText(value: unknown): unknown {
  return typeof value === 'number' ? String(value) : value;
}

/** Also reads lists as JSON, PostgreSQL and Python write them. */
export function asList(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const inner = /^\[(.*)\]$|^\{(.*)\}$/s.exec(value);
  return (inner ? (inner[1] ?? inner[2] ?? '') : value)
    .split(/[\s,;|]+/)
    .map((entry) => entry.replace(/^(["'])(.*)\1$/, '$2'))
    .filter(Boolean);
}

/** A whole number has no decimals to confuse with thousands, so "1,000" and "1.000" are the same. */
export function asInteger(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (/^\d(\.\d+)?e\+?\d+$/i.test(value)) return Number(value);
  const whole = /^\+?(\d+|[1-9]\d{0,2}(?:[\s,.'’_]\d{3})+)(?:[.,]00?)?$/.exec(value)?.[1];
  return whole ? Number(whole.replace(/\D/g, '')) : value;
}

export function asObject(value: unknown): unknown {
  return typeof value === 'string' ? (parseObject(value) ?? value) : value;
}

/** An id as text. pandas writes 5 as "5.0", and an id that was rounded could be that of another owner. */
export function asId(value: unknown, column: string): unknown {
  const isRounded =
    typeof value === 'number'
      ? !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)
      : /^\d([.,]\d+)?E\+\d+$/i.test(String(value));
  if (isRounded)
    throw new BadRow(column, 'This may have been rounded as a number. Export the column as text.');
  return typeof value === 'string' ? value.replace(/^(\d+)\.0$/, '$1') : asText(value);
}

export function parseBoolean(value: unknown, column: string): boolean | undefined {
  if (value === undefined || typeof value === 'boolean') return value;
  const text = asText(value);
  if (typeof text === 'string' && /^(true|t|yes|y|on|1([.,]0+)?)$/i.test(text)) return true;
  if (typeof text === 'string' && /^(false|f|no|n|off|0([.,]0+)?)$/i.test(text)) return false;
  throw new BadRow(column, 'Expected true or false, yes or no, or 1 or 0.');
}

export function readBoolean(cells: Cells, field: Field): boolean | undefined {
  return parseBoolean(cells[field], field);
}
