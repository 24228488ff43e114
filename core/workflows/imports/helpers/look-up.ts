import type { Reader } from '@/core/base/database/types';
import { uuidArray } from '@/core/base/database/uuid-array';
import { PLACEHOLDER_HASH } from '@/core/checking/verification/legacy-candidates';
import { isSlow, SHA_512_LABEL } from '@/core/checking/verification/legacy-hashes';
import { rolesFor } from '@/core/resources/roles/helpers/role-access';
import type { RowKey } from '../rows/read-row';
import type { Secret } from '../rows/read-secret';

export interface ExistingKey {
  id: string;
  tenantId: string | null;
  revoked: boolean;
}

interface Role {
  id: string;
  name: string;
  scopes: string[];
}

/** The existing records that relate to a batch of rows. */
export interface Lookups {
  existing(key: RowKey, secret: Secret): ExistingKey | undefined;
  rolesNamed(nameOrId: string): Role[];
  /** The tenant's keys that still have only a legacy hash, by prefix. `count` is of those whose hash is slow. */
  unusedLegacy: Map<string, { count: number; revoked: boolean }>;
}

/**
 * The ids, such as `12|`, of the tenant's revoked keys that were imported as a whole token, such as `12|secret`. No
 * index serves this, so call it once for a file.
 */
export async function revokedTokenIds(db: Reader, tenantId: string): Promise<Set<string>> {
  const rows = await db.$queryRaw<{ id: string }[]>`
    SELECT DISTINCT split_part(prefix, '|', 1) || '|' AS id FROM api_keys
    WHERE tenant_id = ${tenantId}::uuid AND revoked_at IS NOT NULL AND prefix LIKE '%|_%'`;
  return new Set(rows.map(({ id }) => id));
}

export async function lookUp(
  db: Reader,
  tenantId: string,
  rows: { key: RowKey; secret: Secret }[],
): Promise<Lookups> {
  /**
   * Runs a query with the values that `pick` takes from the rows, if there are any, and indexes the results
   * by `value`.
   */
  async function by<Found>(
    pick: (row: (typeof rows)[number]) => string | null | undefined,
    query: (values: string[]) => Promise<(Found & { value: string })[]>,
  ): Promise<Map<string, Found>> {
    const values = [...new Set(rows.flatMap((row) => pick(row) ?? []))];
    return new Map((values.length > 0 ? await query(values) : []).map((found) => [found.value, found]));
  }

  const byHash = await by<ExistingKey>(
    ({ secret }) => secret.hash,
    (hashes) => db.$queryRaw`
      SELECT hash AS value, id, tenant_id AS "tenantId", coalesce(revoked_at, grace_ends_at) IS NOT NULL AS revoked
      FROM api_keys WHERE hash = ANY (${hashes}::text[])`,
  );
  const byLegacyHash = await by<ExistingKey>(
    ({ secret }) => secret.bcrypt_hash,
    (hashes) => db.$queryRaw`
      SELECT bcrypt_hash AS value, id, tenant_id AS "tenantId",
             coalesce(revoked_at, grace_ends_at) IS NOT NULL AS revoked
      FROM api_keys WHERE bcrypt_hash = ANY (${hashes}::text[])`,
  );
  // A deleted Meilisearch key no longer has its hash and has freed its uid, but an import must not bring it
  // back.
  const byUid = await by<ExistingKey>(
    ({ key }) => key.derived?.uid,
    (uids) => db.$queryRaw`
      SELECT uid AS value, min(id::text) AS id, NULL::uuid AS "tenantId", bool_and(revoked_at IS NOT NULL) AS revoked
      FROM api_keys WHERE uid = ANY (${uuidArray(uids)}::uuid[]) AND tenant_id IS NULL GROUP BY uid`,
  );
  const unusedLegacy = await by<{ count: number; revoked: boolean }>(
    ({ key, secret }) => (key.hadPlaintext || !isSlow(secret.bcrypt_hash ?? '') ? undefined : secret.prefix),
    (prefixes) => db.$queryRaw`
      WITH sharing AS MATERIALIZED (
        SELECT prefix, tenant_id, hash, bcrypt_hash, revoked_at FROM api_keys
        WHERE prefix = ANY (${prefixes}::text[]) AND bcrypt_hash IS NOT NULL)
      SELECT prefix AS value, count(*) FILTER (WHERE NOT starts_with(bcrypt_hash, ${SHA_512_LABEL}))::int,
             bool_or(revoked_at IS NOT NULL) AS revoked FROM sharing
      WHERE tenant_id = ${tenantId}::uuid AND starts_with(hash, ${PLACEHOLDER_HASH}) GROUP BY prefix`,
  );
  const roles = rows.some(({ key }) => key.role) ? await db.role.findMany({ where: rolesFor(tenantId) }) : [];

  return {
    existing: ({ derived }, { hash = '', bcrypt_hash = '' }) =>
      byHash.get(hash) ?? byLegacyHash.get(bcrypt_hash) ?? byUid.get(derived?.uid ?? ''),
    rolesNamed: (typed) =>
      roles.filter(({ id, name }) => [id, name.toLowerCase()].includes(typed.toLowerCase())),
    unusedLegacy,
  };
}
