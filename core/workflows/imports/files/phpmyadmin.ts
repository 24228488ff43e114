import { shown } from '../helpers/column-names';
import { MAP_THE_COLUMN, namesAKey } from './find-header';
import { firstProperties } from './json-layout';
import { type Reading, type SourceRow, unreadable } from './source';

export function isPhpMyAdmin(start: string): boolean {
  const properties = firstProperties(start).map(({ path }) => path.join());
  return (
    /^\s*\[\s*\{[^{}]*"type"\s*:\s*"(header|database|table)"/.test(start) &&
    properties.every((name) => /^(type|version|comment|name|database|data)(,|$)/.test(name))
  );
}

/**
 * phpMyAdmin's JSON is a list of headings and tables. Only one table may have keys, because a `token` column in
 * another could hold password reset links.
 */
export class PhpMyAdminTables {
  private hasKeys: boolean | undefined;
  private chosen: string | undefined;

  constructor(private readonly reading: Reading) {}

  includes(row: SourceRow): boolean {
    if ('fault' in row) return true;
    if (row.list === undefined) return false;
    return (this.hasKeys ??= namesAKey(
      row.cells.map(([name]) => name),
      this.reading.columns,
    ));
  }

  /** Call this after each table's rows, with its other properties. */
  close({ name }: Record<string, unknown>): void {
    const table = shown(typeof name === 'string' ? name : '');
    if (this.hasKeys === false)
      this.reading.envelope.warnings.add('Ignored the tables that have no column of keys or hashes.');
    if (this.hasKeys && this.chosen !== undefined)
      throw unreadable(
        `The tables "${this.chosen}" and "${table}" both seem to have keys. Export only one table.`,
      );
    if (this.hasKeys) this.chosen = table;
    this.hasKeys = undefined;
  }

  end(): void {
    if (this.chosen === undefined && !this.hasKeys)
      throw unreadable(
        `No table in this file has rows with a column named "key" or "hash". ${MAP_THE_COLUMN}`,
      );
  }
}
