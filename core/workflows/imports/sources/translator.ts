import { counted } from '@/core/base/input/words';
import type { Columns } from '../helpers/columns';
import { BadRow, type Cells, type RowCells, toCells } from '../rows/cells';
import { type Entries, type ForeignFile, ForeignRow } from './foreign-row';
import { foreignScopes } from './foreign-scopes';
import { SOURCE_NAMES, type SourceName } from './names';
import type { Rest, Source } from './source';
import { SOURCES } from './sources';

const MAX_NAME_LENGTH = 100;

/** The system that a file's first records come from. Some systems leave out empty properties, so one is not enough. */
export function recognize(records: Entries[], rest: Rest, file: ForeignFile): SourceName | undefined {
  const rows = records.map((record) => new ForeignRow(record, file));
  return SOURCE_NAMES.find((name) => rows.some((row) => SOURCES[name].recognizes(row, rest)));
}

/** Turns the records of a known system into cells, with the rules of its source. */
export class Translator {
  readonly source: Source;
  /** Returns one record for each key that this record has. */
  readonly split: (record: Entries) => Entries[];
  private readonly lost: [column: string, description: string][];
  private shortened = 0;

  constructor(
    readonly name: SourceName,
    private readonly columns: Columns,
    private readonly rest: Rest,
    private readonly file: ForeignFile,
  ) {
    this.source = SOURCES[name];
    this.split = this.source.split?.(rest) ?? ((record) => [record]);
    this.lost = Object.entries(this.source.lost ?? {});
    columns.follow(this.source);
  }

  get keySources(): string[] {
    const { keySources } = this.source;
    return Array.isArray(keySources) ? keySources : keySources(this.rest);
  }

  get warnings(): string[] {
    const shortened =
      this.shortened > 0 &&
      `Shortened the names of ${counted(this.shortened, 'key')} to ${MAX_NAME_LENGTH} characters.`;
    return [this.source.caveat, shortened].filter((warning) => typeof warning === 'string');
  }

  /** `isLeftOut` is set for a key that is not to be imported. */
  translate(record: Entries): RowCells & { losses: string[]; isLeftOut: boolean } {
    const { columns, source } = this;
    // The source sees nothing of a column that the user has mapped or ignored.
    const row = new ForeignRow(
      record.filter(([header]) => !columns.isChosen(header)),
      this.file,
    );
    const converted = source.convert ? source.convert(row) : {};
    const read = toCells(record, columns, converted ?? {});
    const { cells } = read;
    if (converted) {
      if (source.withoutKey && cells.key === undefined && cells.hash === undefined)
        throw new BadRow(null, source.withoutKey);
      for (const [column, description] of this.lost) if (row.isSet(column)) row.lose(column, description);
      if (Array.isArray(converted.scopes)) cells.scopes = foreignScopes(converted.scopes, row, source);
      this.shortenName(cells);
    }
    return { ...read, losses: row.losses, isLeftOut: !converted };
  }

  /** Other systems allow longer names. One that contains the key is left whole, so that it is refused for that. */
  private shortenName(cells: Cells): void {
    const { name, key } = cells;
    if (typeof name !== 'string' || name.length <= MAX_NAME_LENGTH) return;
    if (typeof key === 'string' && name.toLowerCase().includes(key.toLowerCase())) return;
    // Cutting between words leaves no part of another key behind, unnoticed.
    cells.name = `${name.slice(0, MAX_NAME_LENGTH).replace(/(?<![\w-])[\w-]*.$/su, '')}…`;
    this.shortened++;
  }
}
