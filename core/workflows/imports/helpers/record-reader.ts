import { isAdminScope } from '@/core/checking/verification/scopes';
import type { Envelope, SourceRecord } from '../files/source';
import { MeilisearchRecords } from '../meilisearch/key-records';
import { BadRow, type RowCells, toCells } from '../rows/cells';
import { readRow, type RowKey } from '../rows/read-row';
import { MIN_KEY_LENGTH } from '../rows/read-secret';
import type { Entries, ForeignFile } from '../sources/foreign-row';
import { recognize, Translator } from '../sources/translator';
import type { Columns } from './columns';
import { HashLikeKeys } from './hash-like-keys';
import type { ReadingOptions } from './import-schemas';
import type { Report } from './import-view';
import { isOnePage } from './paging';
import { SourceTenants } from './source-tenants';
import type { Tally } from './tally';
import { weighSuspects } from './weigh-suspects';

/** Turns a file's records into keys, by the rules of the system that it comes from, and notes what the user must know. */
export class RecordReader {
  readonly tenants: SourceTenants;
  private translator: Translator | undefined;
  private readonly file: ForeignFile;
  private readonly hashLikeKeys: HashLikeKeys;
  private readonly meilisearch: MeilisearchRecords;
  private readonly nowAsText: string;
  private readonly organizations = new Set<unknown>();
  private records = 0;
  private scopedKeys = 0;
  private managingKeys = 0;

  constructor(
    private readonly columns: Columns,
    private readonly envelope: Envelope,
    private readonly tally: Tally,
    options: ReadingOptions,
    now: Date,
  ) {
    this.file = { options, now, losses: tally.losses, warnings: new Set(), firstValues: new Map() };
    this.tenants = new SourceTenants(options.source_tenant);
    this.hashLikeKeys = new HashLikeKeys(columns);
    this.meilisearch = new MeilisearchRecords(columns);
    this.nowAsText = now.toISOString();
  }

  /** Call this once, with the file's first records. */
  begin(first: SourceRecord[]): void {
    const { file, envelope } = this;
    const name =
      file.options.from ??
      recognize(
        first.map(({ cells }) => cells),
        envelope.fields,
        file,
      );
    if (name && name !== 'generic')
      this.translator = new Translator(name, this.columns, envelope.fields, file);
  }

  /** Returns one record for each key that this record has. */
  split({ cells }: SourceRecord): Entries[] {
    this.records++;
    return this.translator?.split(cells) ?? [cells];
  }

  /** Returns nothing for a key that is left out, and throws a `BadRow` for one that cannot be read. */
  read(record: Entries, line: number): ReturnType<typeof readRow> | undefined {
    const { tally, translator } = this;
    const row =
      translator?.translate(record) ??
      Object.assign(toCells(record, this.columns), { losses: [] as string[], isLeftOut: false });
    const { cells, losses } = row;
    // The preview lists the tenants, and the report is stored.
    if (
      typeof cells.key === 'string' &&
      cells.key.length >= MIN_KEY_LENGTH &&
      String(cells.tenant).includes(cells.key)
    )
      throw new BadRow('tenant', 'This contains the row’s key, which must not be stored. Remove it.');
    const isIncluded = this.tenants.includes(cells.tenant, line);
    if (!isIncluded || row.isLeftOut) {
      if (isIncluded) tally.losses.count(losses);
      tally.counts.skipped_rows++;
      return undefined;
    }
    if (Array.isArray(cells.role) && cells.role.length === 0) cells.scopes ??= [];
    if (cells.scopes !== undefined) this.scopedKeys++;
    else if (cells.role === undefined && cells.actions === undefined) this.giveDefaultScopes(row);

    const read = this.meilisearch.fit(record, cells, () => readRow(cells, this.file.options, this.nowAsText));
    const { key, plaintext } = read;
    // A revoked key can do nothing, whatever its other columns say.
    if (!key.revoked_at) {
      losses.push(...weighSuspects(row, key, this.columns, this.file));
      this.noteOrganization(row, key);
    }
    if (plaintext && !key.derived) this.hashLikeKeys.see(plaintext, cells, record, line);
    if (losses.length > 0) key.losses = losses;
    return read;
  }

  private giveDefaultScopes({ cells }: RowCells): void {
    const meant = this.translator?.source.withoutScopes;
    const scopes = Array.isArray(meant) ? meant : this.file.options.default_scopes;
    if (scopes) cells.scopes = scopes;
  }

  private noteOrganization({ organization }: RowCells, key: RowKey): void {
    if (this.organizations.size < 2 && organization !== undefined) this.organizations.add(organization);
    if (organization !== undefined && key.scopes?.some(isAdminScope)) this.managingKeys++;
  }

  /** Call this when every row has been evaluated. It records what only the whole file can show. */
  finish(): Pick<Report, 'source' | 'key_sources' | 'source_tenants'> & { warnings: string[] } {
    const { tally, translator, tenants } = this;
    const { losses } = tally;
    const { problem, warning } = this.hashLikeKeys.finding();
    for (const found of [problem, tenants.problem()]) if (found) tally.addProblem(found);
    // If no key has permissions, the old system was not checking any.
    if (translator?.source.withoutScopes === 'nothing' && this.scopedKeys > 0) {
      const description =
        'The key had no permissions, although other keys do. It gets "*", which allows everything. To give it less, set the default_scopes option, for example to "none".';
      losses.count([losses.describe('no_permissions', description)], tally.unscopedKeys);
    }
    if (this.organizations.size > 1) {
      const description =
        'The file has the keys of several organizations, and a key with "admin" or "verify" will reach those of all. To keep them apart, map their column to "tenant" with the columns option.';
      losses.count([losses.describe('merged_organizations', description)], this.managingKeys);
    }
    const isPage = isOnePage(this.envelope.fields, this.records);
    return {
      source: translator?.name ?? null,
      key_sources: translator?.keySources ?? [],
      source_tenants: tenants.list(),
      warnings: [
        isPage &&
          'This file is one page of several. Export and import the other pages too, or their keys will not work.',
        warning,
        ...(translator?.warnings ?? []),
        ...this.meilisearch.warnings,
        ...this.file.warnings,
      ].filter((it) => typeof it === 'string'),
    };
  }
}
