import { invalidField } from '@/core/base/errors';
import { MAX_COLUMNS, plainName, shown } from './column-names';
import type { Column } from './fate-schemas';
import { type Field, FIELD_BY_NAME, FIELDS } from './fields';
import type { Losses } from './losses';
import { isAlwaysUnclear, isOrganization, type Suspicion, suspicionsOf } from './unknown-columns';

/** Most exports have these columns, and ignoring them does not affect any key. */
const BOOKKEEPING = new Set(['id', 'updatedat']);

/** An `unclear` column must be explicitly mapped to a field or ignored. */
type Meaning = Field | 'ignore' | 'unclear';

/** What another system's columns mean, where their names would mislead or say nothing. */
export interface ColumnRules {
  /** Columns that hold a field's value as it is. */
  copied?: Record<string, Field>;
  /** Columns that the source converts, each with the field that it goes into. */
  converted?: Record<string, Field>;
  /** Columns that have no bearing on what a key may do, separated by spaces. */
  ignored?: string;
  /** Columns that Keyward cannot express, each with what happens to a key that has a value there. */
  lost?: Record<string, string>;
}

interface Use {
  meaning: Meaning;
  /** The field that the file's source converts this column to. Its value is then not read as it is. */
  convertedTo?: Field | undefined;
  /** For a column that nobody has said anything about. */
  unknown?: { suspect: (value: unknown) => Suspicion | undefined; isOrganization: boolean };
}

/** Maps a file's column names to fields, and tracks which columns the file has. */
export class Columns {
  private readonly chosen = new Map<string, Meaning>();
  private readonly fromSource = new Map<string, Use>();
  private readonly seen = new Map<string, Use>();
  private readonly unclear = new Set<string>();

  /** `choices` is the `columns` option, such as "Client secret=key, role=ignore". */
  constructor(choices = '') {
    for (const choice of choices.split(/[,;\n]/).filter((text) => text.trim())) {
      const [header = '', typed = ''] = choice.split(/=(?=[^=]*$)/).map(plainName);
      const meaning = typed === 'ignore' ? typed : FIELD_BY_NAME.get(typed);
      if (!header || !meaning) {
        throw invalidField(
          'columns',
          `Expected pairs such as "Client secret=key, role=ignore". The fields are ${FIELDS.join(', ')}.`,
        );
      }
      this.chosen.set(header, meaning);
    }
  }

  /** From now on, reads the columns as this source says, unless the user has said otherwise. */
  follow({ copied = {}, converted = {}, ignored = '', lost = {} }: ColumnRules): void {
    for (const column of [...ignored.split(' '), ...Object.keys(lost)])
      this.fromSource.set(plainName(column), { meaning: 'ignore' });
    for (const [column, meaning] of Object.entries(copied))
      this.fromSource.set(plainName(column), { meaning });
    for (const [column, convertedTo] of Object.entries(converted)) {
      const name = plainName(column);
      this.fromSource.set(name, { meaning: 'ignore', convertedTo });
      // Choosing the field that the preview already shows must not skip the conversion.
      if (this.chosen.get(name) === convertedTo) this.chosen.delete(name);
    }
    this.seen.clear();
  }

  isChosen(header: string): boolean {
    return this.chosen.size > 0 && this.chosen.has(plainName(header));
  }

  /** Whether the user or the file's source has said how to read this column. */
  isSettled(header: string): boolean {
    return this.isChosen(header) || this.fromSource.has(plainName(header));
  }

  meaningOf(header: string): Meaning {
    const name = plainName(header);
    const known = this.chosen.get(name) ?? this.fromSource.get(name)?.meaning ?? FIELD_BY_NAME.get(name);
    return known ?? (isAlwaysUnclear(header) ? 'unclear' : 'ignore');
  }

  /** Says how to read a column, and records that the file has it. */
  use(header: string): Use {
    let use = this.seen.get(header);
    if (use) return use;
    const name = plainName(header);
    use = (this.chosen.has(name) ? undefined : this.fromSource.get(name)) ?? {
      meaning: this.meaningOf(header),
    };
    if (use.meaning === 'ignore' && !this.isSettled(header) && !BOOKKEEPING.has(name))
      use.unknown = { suspect: suspicionsOf(header), isOrganization: isOrganization(header) };
    if (this.seen.size < MAX_COLUMNS) this.seen.set(header, use);
    return use;
  }

  /** Records that a row was refused because of this column. */
  markUnclear(header: string): void {
    if (this.seen.has(header)) this.unclear.add(header);
  }

  /** The first column that gives this field. */
  headerOf(field: Field): string | undefined {
    return [...this.seen].find(([, { meaning, convertedTo }]) => (convertedTo ?? meaning) === field)?.[0];
  }

  fates(losses: Losses): Column[] {
    return this.named().map(([header, { meaning, convertedTo }]) => {
      const field = convertedTo ?? (isField(meaning) ? meaning : null);
      const unused = this.unclear.has(header) ? 'unclear' : losses.affects(header) ? 'lost' : 'ignored';
      return { name: shown(header), field, fate: field ? 'imported' : unused };
    });
  }

  /** The columns that were ignored although the user did not ask for that. */
  unknown(losses: Losses): string[] {
    return this.named()
      .filter(([header, { unknown }]) => unknown && !this.unclear.has(header) && !losses.affects(header))
      .map(([header]) => shown(header));
  }

  private named(): [string, Use][] {
    return [...this.seen].filter(([header]) => header !== '');
  }
}

export function isField(meaning: Meaning): meaning is Field {
  return meaning !== 'ignore' && meaning !== 'unclear';
}
