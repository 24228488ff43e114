import { isObject } from '@/core/base/input/is-object';
import { plainName } from '../helpers/column-names';
import type { ReadingOptions } from '../helpers/import-schemas';
import type { Losses } from '../helpers/losses';
import { asId, asInteger, asList, BadRow, parseBoolean, tidy } from '../rows/cells';
import { isSet } from '../rows/is-set';
import { readDate } from '../rows/read-date';

export type Entries = [column: string, value: unknown][];

/** What the rows of one file share. */
export interface ForeignFile {
  options: ReadingOptions;
  now: Date;
  losses: Losses;
  warnings: Set<string>;
  firstValues: Map<string, unknown>;
}

/** One record of another system's export. Its values read the same whether they come from JSON or from a table. */
export class ForeignRow {
  /** The names of the losses that this row's key suffers. */
  readonly losses: string[] = [];
  private readonly values: Map<string, unknown>;

  constructor(
    entries: Entries,
    readonly file: ForeignFile,
  ) {
    this.values = new Map(entries.map(([column, value]) => [plainName(column), value]));
  }

  /** Whether the record has all these columns, even if they are empty. */
  has(...columns: string[]): boolean {
    return columns.every((column) => this.values.has(plainName(column)));
  }

  /** Undefined for an empty cell. JSON in a table's cell is parsed. */
  get(column: string): unknown {
    const value = this.raw(column);
    if (typeof value !== 'string' || !/^[[{]/.test(value)) return value;
    try {
      return JSON.parse(value) as unknown;
    } catch {
      return value;
    }
  }

  /** Undefined for an empty cell. */
  raw(column: string): unknown {
    const value = this.values.get(plainName(column));
    return (typeof value === 'string' ? tidy(value) : value) ?? undefined;
  }

  text(column: string): string | undefined {
    const value = asId(this.raw(column), column);
    if (value === undefined || typeof value === 'string') return value;
    throw new BadRow(column, 'Expected text.');
  }

  number(column: string): number | undefined {
    const given = this.raw(column);
    if (given === undefined) return undefined;
    const value = asInteger(given);
    const number =
      typeof value === 'string' && /^-?\d+([.,]\d+)?$/.test(value) ? Number(value.replace(',', '.')) : value;
    if (typeof number === 'number' && Number.isFinite(number)) return number;
    throw new BadRow(column, 'Expected a number.');
  }

  flag(column: string): boolean | undefined {
    return parseBoolean(this.raw(column), column);
  }

  /** In milliseconds since the epoch. */
  time(column: string): number | undefined {
    const time = readDate({ [column]: this.raw(column) }, column, this.file.options);
    return time === undefined ? undefined : Date.parse(time);
  }

  list(column: string): unknown[] | undefined {
    const value = this.get(column);
    if (value === undefined) return undefined;
    // PostgreSQL's empty array is also an empty JSON object.
    const list = isObject(value) && !isSet(value) ? [] : asList(value);
    if (Array.isArray(list)) return list as unknown[];
    throw new BadRow(column, 'Expected a list.');
  }

  object(column: string): Record<string, unknown> | undefined {
    const value = this.get(column);
    if (value === undefined || isObject(value)) return value;
    // PHP and Lua write an empty object as an empty list.
    if (Array.isArray(value) && value.length === 0) return {};
    throw new BadRow(column, 'Expected a JSON object.');
  }

  /** The object in a column, as a row of its own. It is empty if there is none. */
  inner(column: string): ForeignRow {
    return this.rowOf(this.object(column) ?? {}, column);
  }

  /** The objects in a column's list, each as a row of its own. */
  innerList(column: string): ForeignRow[] {
    return (this.list(column) ?? []).map((value) => this.rowOf(value, column));
  }

  rowOf(value: unknown, column: string): ForeignRow {
    if (!isObject(value)) throw new BadRow(column, 'Expected a JSON object for each entry.');
    return new ForeignRow(Object.entries(value), this.file);
  }

  isSet(column: string): boolean {
    return isSet(this.get(column));
  }

  /** Whether the column has another value here than in the first row that was asked this. */
  differsFromFirst(column: string): boolean {
    const [{ firstValues }, value] = [this.file, this.raw(column)];
    if (!firstValues.has(column)) firstValues.set(column, value);
    return firstValues.get(column) !== value;
  }

  /** Records that Keyward cannot keep something of this key. `column` is where the file has it. */
  lose(name: string, description: string, column = name): void {
    this.losses.push(this.file.losses.describe(name, description, column));
  }
}
