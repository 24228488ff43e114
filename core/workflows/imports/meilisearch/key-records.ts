import { uid as uidSchema } from '@/core/resources/meilisearch/helpers/key-schemas';
import { unreadable } from '../files/source';
import type { Columns } from '../helpers/columns';
import { BadRow, type Cells } from '../rows/cells';
import type { Entries } from '../sources/foreign-row';

const MAX_LENGTHS = { name: 100, description: 500 };
const LAST_TIME = '9999-12-31T23:59:59.999Z';
const MAX_NAMED_KEYS = 100;

/** Before 0.28, a key's value began with its id, which was eight letters and digits. */
const OLD_VALUE = /^[A-Za-z0-9]{8}[0-9a-f]{64}$/;
const TOO_OLD =
  'These keys are from Meilisearch 0.25 to 0.27, which computed their values in a way that Keyward and later versions of Meilisearch do not support. Upgrade Meilisearch with a dump, which gives each key a new value. Then import the upgraded server’s keys, and give your clients the new values.';

/** Says which key a problem is about. A line number cannot, in an archive or in a file of one line. */
export function aboutUid(uid: string | undefined, message: string): string {
  return uid ? `${message} The key’s uid is ${uid}.` : message;
}

/** Reads the records of a Meilisearch dump or of `GET /keys`, which may hold more than Keyward's own input can. */
export class MeilisearchRecords {
  private readonly shortened = { name: new Set<string>(), description: new Set<string>() };

  constructor(private readonly columns: Columns) {}

  /** Fits a Meilisearch key's `cells` to Keyward's limits, and then calls `read`. Other records are left alone. */
  fit<Row>(record: Entries, cells: Cells, read: () => Row): Row {
    if (!record.some(([header]) => header === 'indexes')) return read();
    const given = Object.fromEntries(record);
    if (!Array.isArray(given.actions) || !Array.isArray(given.indexes)) return read();
    const uid = uidSchema.safeParse(given.uid).data;
    if (!uid && isOld(given)) throw unreadable(TOO_OLD);
    if (!uid) return read();

    for (const field of ['name', 'description'] as const) {
      const text = given[field];
      // Meilisearch writes a missing value as null, so "NULL" and "-" are what somebody typed.
      if (typeof text === 'string' && this.columns.meaningOf(field) === field)
        cells[field] = this.withinLimit(text.trim(), field, uid);
    }
    // The last day of 9999 ends in the year 10000 in a time zone west of UTC.
    if (Date.parse(String(cells.expires_at)) > Date.parse(LAST_TIME)) cells.expires_at = LAST_TIME;
    try {
      return read();
    } catch (error) {
      throw error instanceof BadRow ? new BadRow(error.column, aboutUid(uid, error.message)) : error;
    }
  }

  get warnings(): string[] {
    return (['name', 'description'] as const).flatMap((field) => {
      const uids = [...this.shortened[field]];
      if (uids.length === 0) return [];
      const more = uids.length > MAX_NAMED_KEYS ? `, and ${uids.length - MAX_NAMED_KEYS} more` : '';
      const named = uids.slice(0, MAX_NAMED_KEYS).join(', ');
      return `Shortened the ${field} to ${MAX_LENGTHS[field]} characters for these uids: ${named}${more}.`;
    });
  }

  private withinLimit(text: string, field: keyof typeof MAX_LENGTHS, uid: string): string {
    const max = MAX_LENGTHS[field];
    if (text.length <= max) return text;
    this.shortened[field].add(uid);
    // Part of a pasted key would no longer be recognised as one, so a word that could be a key is never cut.
    return `${text.slice(0, max - 1).replace(/(?<![\w-])[\w-]{1,96}$|[\ud800-\udbff]$/, '')}…`;
  }
}

function isOld({ id, key }: Record<string, unknown>): boolean {
  return (Array.isArray(id) && id.length === 8) || (typeof key === 'string' && OLD_VALUE.test(key));
}
