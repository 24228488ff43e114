import type { Reader } from '@/core/base/database/types';
import { maskKeys } from '@/core/base/keys/key-format';
import { asId, BadRow } from '../rows/cells';
import type { Problem, Report } from './import-view';

const MAX_LISTED = 100;
const MAX_IN_MESSAGE = 5;

/** The name for rows that have no tenant, in a file whose other rows have one. */
const NO_TENANT = 'none';

export const MERGED_TENANTS =
  'This tenant already has keys from another tenant of the old system, and an admin of either will reach both. To keep them apart, choose another with the tenant_id option.';

/** Keeps the tenants of the old system apart: an import takes the keys of only one. */
export class SourceTenants {
  private readonly seen = new Map<string, { line: number; rows: number }>();
  private hasChosen = false;

  /** `chosen` is the `source_tenant` option. */
  constructor(private readonly chosen: string | undefined) {}

  /** Counts a row, and returns whether it is to be imported. */
  includes(tenant: unknown, line: number): boolean {
    const id = asId(tenant, 'tenant') ?? NO_TENANT;
    if (typeof id !== 'string' || id.length > 255)
      throw new BadRow('tenant', 'Expected the id or name of a tenant.');
    const known = this.seen.get(id);
    if (known) known.rows++;
    else if (this.seen.size < MAX_LISTED) this.seen.set(id, { line, rows: 1 });
    if (!this.chosen) return true;
    this.hasChosen ||= id === this.chosen;
    return id === this.chosen;
  }

  /** The tenant whose keys are imported, if the file names it. */
  get imported(): string | undefined {
    const id = this.chosen ?? this.list()[0]?.id;
    return id === '' ? undefined : id;
  }

  list(): Report['source_tenants'] {
    if (this.seen.size === 1 && this.seen.has(NO_TENANT)) return [];
    return [...this.seen].map(([id, { rows }]) => ({ id: maskKeys(id), rows }));
  }

  /** Why the file cannot be imported into one tenant, once all its rows have been read. */
  problem(): Problem | undefined {
    const [first, second] = this.seen.values();
    const ids = this.list().map(({ id }) => `"${id}"`);
    const names = ids.slice(0, MAX_IN_MESSAGE).join(', ') + (ids.length > MAX_IN_MESSAGE ? ' and more' : '');
    if (this.chosen && !this.hasChosen) {
      const message = `No row has the tenant that the source_tenant option names. The file has ${names || 'no tenants'}.`;
      return first && { line: first.line, column: 'tenant', message };
    }
    if (this.chosen || !second) return undefined;
    return {
      line: second.line,
      column: 'tenant',
      message: `The file has the keys of several tenants: ${names}. Import one at a time: name it with the source_tenant option, and choose a tenant of its own in Keyward with the tenant_id option.`,
    };
  }
}

/** Whether a Keyward tenant already has keys from another tenant of the same system. */
export async function hasOtherSourceTenant(
  db: Reader,
  tenantId: string,
  source: Report['source'],
  sourceTenant: string,
): Promise<boolean> {
  const others = await db.$queryRaw<unknown[]>`
    SELECT 1 FROM imports
    WHERE tenant_id = ${tenantId}::uuid AND status = 'completed' AND report->>'sourceTenant' <> ${sourceTenant}
      AND report->>'source' IS NOT DISTINCT FROM ${source}::text LIMIT 1`;
  return others.length > 0;
}
