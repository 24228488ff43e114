import type { Reader } from '@/core/base/database/types';
import { uuidArray } from '@/core/base/database/uuid-array';
import type { UserRole } from '@/core/checking/verification/scopes';
import { BadRow } from '../rows/cells';
import type { RowKey } from '../rows/read-row';

/** A user or a group. One that the import creates has no id until it is inserted. */
export interface Owner {
  id?: string;
  isNew?: true;
  tenantId: string;
  /** Null for a group. */
  role: UserRole | null;
  email: string | null;
  externalId: string | null;
  name?: string | null | undefined;
}

/** Finds the owner of each row among the existing users and groups, and those that earlier rows create. */
export class Owners {
  private readonly byEmail = new Map<string, Owner>();
  private readonly byExternalId = new Map<string, Owner>();
  /** For an owner who has no external id, the one that the file gives. */
  private readonly claimed = new Map<Owner, string>();

  /** The number of customers that the rows so far would create. */
  created = 0;

  constructor(private readonly tenantId: string) {}

  /** Reads the owners that these rows name for the first time. An email is looked for in every tenant. */
  async load(db: Reader, keys: RowKey[]): Promise<void> {
    const { byEmail, byExternalId, tenantId } = this;
    const emails = [...new Set(keys.flatMap(({ owner_email }) => owner_email ?? []))].filter(
      (it) => !byEmail.has(it),
    );
    const ids = [...new Set(keys.flatMap(({ external_id }) => external_id ?? []))].filter(
      (it) => !byExternalId.has(it),
    );
    if (emails.length + ids.length === 0) return;
    const found = await db.$queryRaw<Owner[]>`
      SELECT id, tenant_id AS "tenantId", role::text, email, external_id AS "externalId" FROM users
      WHERE email = ANY (${emails}::text[]) AND status <> 'deleted'
      UNION ALL
      SELECT owner.* FROM unnest(${ids}::text[]) wanted, LATERAL (
        SELECT id, tenant_id, role::text, email, external_id FROM users
        WHERE external_id = wanted AND tenant_id = ${tenantId}::uuid AND status <> 'deleted'
        UNION ALL
        SELECT id, tenant_id, NULL, NULL, external_id FROM groups
        WHERE external_id = wanted AND tenant_id = ${tenantId}::uuid AND status <> 'deleted' LIMIT 1) owner`;
    for (const owner of found) if (!owner.email || !byEmail.has(owner.email)) this.remember(owner);
  }

  /** Undefined for a service key. Two owners are never merged, so a row whose email and id disagree is refused. */
  of({ owner_email: email, external_id: externalId, owner_name: name }: RowKey): Owner | undefined {
    if (!email && !externalId) return undefined;
    const withEmail = email ? this.byEmail.get(email) : undefined;
    const withId = externalId ? this.byExternalId.get(externalId) : undefined;
    if (withEmail && withEmail.tenantId !== this.tenantId)
      throw new BadRow('owner_email', 'This email belongs to an account outside this tenant.');
    const owner =
      withId ?? withEmail ?? this.create({ email: email ?? null, externalId: externalId ?? null });
    if ((withEmail && withEmail !== owner) || (email && owner.email && owner.email !== email))
      throw new BadRow('external_id', 'This external id and this email belong to different owners.');
    if (externalId && !withId && owner.externalId !== externalId) {
      if (owner.externalId ?? this.claimed.has(owner))
        throw new BadRow(
          'external_id',
          'The user with this email has another external id. If the column does not name owners, ignore it with the columns option.',
        );
      this.claimed.set(owner, externalId);
      this.byExternalId.set(externalId, owner);
    }
    if (owner.isNew) owner.name ??= name;
    return owner;
  }

  private create(names: Pick<Owner, 'email' | 'externalId'>): Owner {
    this.created++;
    return this.remember({ ...names, isNew: true, tenantId: this.tenantId, role: 'customer' });
  }

  private remember(owner: Owner): Owner {
    if (owner.email) this.byEmail.set(owner.email, owner);
    if (owner.externalId && owner.tenantId === this.tenantId) this.byExternalId.set(owner.externalId, owner);
    return owner;
  }
}

/** Whether one of an import's owners has been deleted since it was read, or a group has taken a new customer's external id. */
export async function ownersChanged(db: Reader, tenantId: string, owners: Owner[]): Promise<boolean> {
  const ids = uuidArray(owners.flatMap(({ id, isNew }) => (id && !isNew ? id : [])));
  const externalIds = owners.flatMap(({ externalId, isNew }) => (externalId && isNew ? externalId : []));
  const changed = await db.$queryRaw<unknown[]>`
    SELECT 1 FROM users WHERE id = ANY (${ids}::uuid[]) AND status = 'deleted'
    UNION ALL SELECT 1 FROM groups WHERE id = ANY (${ids}::uuid[]) AND status = 'deleted'
    UNION ALL SELECT 1 FROM groups
      WHERE external_id = ANY (${externalIds}::text[]) AND tenant_id = ${tenantId}::uuid AND status <> 'deleted'
    LIMIT 1`;
  return changed.length > 0;
}
