import type { Sql } from '@/core/base/database/types';
import { isSlow, SHA_512_LABEL, sha512Hash } from './legacy-hashes';

/**
 * Until the first use of a key with a legacy hash of any kind, its `hash` is this prefix followed by its id, which no
 * plaintext can hash to.
 */
export const PLACEHOLDER_HASH = 'bcrypt:';

/** An imported key that has only a legacy hash, because it has not been used yet. */
export interface Candidate {
  id: string;
  tenantId: string;
  prefix: string;
  legacyHash: string;
}

/** Which kinds of unused keys there are, so that no work is done for the others. */
export interface Unused {
  /** The prefix lengths of those with a slow hash. Only that much of a plaintext is ever sent to the database. */
  prefixLengths: number[];
  hasSha512: boolean;
}

export async function readUnused(sql: Sql): Promise<Unused> {
  const rows = await sql<{ length: number | null }>(
    `SELECT DISTINCT CASE WHEN NOT starts_with(bcrypt_hash, $2) THEN length(prefix) END AS length FROM api_keys
    WHERE bcrypt_hash IS NOT NULL AND starts_with(hash, $1)`,
    [PLACEHOLDER_HASH, SHA_512_LABEL],
  );
  const prefixLengths = rows.flatMap(({ length }) => length ?? []);
  return { prefixLengths, hasSha512: prefixLengths.length < rows.length };
}

/**
 * For each plaintext, the unused keys that it could be. One with a SHA-512 hash is a certain match. Revoked ones
 * come first, so that a key which was imported again with another salt or hash stays revoked. A `tenantId` leaves
 * out every other tenant's keys.
 */
export async function findCandidates(
  sql: Sql,
  plaintexts: string[],
  { prefixLengths, hasSha512 }: Unused,
  tenantId: string | null,
): Promise<(plaintext: string) => Candidate[]> {
  const prefixesOf = (plaintext: string): string[] =>
    // bcrypt repeats its input with a NUL between, and PBKDF2 pads it with NULs, so "key\0" could pass for "key".
    plaintext.includes('\0')
      ? []
      : prefixLengths
          .map((length) => plaintext.slice(0, length))
          .filter((prefix) => prefix !== plaintext && prefix.isWellFormed());
  const prefixes = [...new Set(plaintexts.flatMap(prefixesOf))];
  const digests = new Map(hasSha512 ? plaintexts.map((plaintext) => [plaintext, sha512Hash(plaintext)]) : []);
  if (prefixes.length === 0 && digests.size === 0) return () => [];

  const rows = await sql<Candidate & { rank: number }>(
    `SELECT id, tenant_id AS "tenantId", prefix, bcrypt_hash AS "legacyHash",
           row_number() OVER (ORDER BY revoked_at IS NULL, length(prefix) DESC, imported_at, id)::int AS rank
    FROM (SELECT * FROM api_keys
          WHERE prefix = ANY ($1::text[]) AND bcrypt_hash IS NOT NULL AND NOT starts_with(bcrypt_hash, $5)
          UNION ALL SELECT * FROM api_keys WHERE bcrypt_hash = ANY ($4::text[])) found
    WHERE starts_with(hash, $2) AND ($3::uuid IS NULL OR tenant_id = $3::uuid)`,
    [prefixes, PLACEHOLDER_HASH, tenantId, [...digests.values()], SHA_512_LABEL],
  );
  const byHandle = new Map<string, typeof rows>();
  for (const row of rows) {
    const handle = isSlow(row.legacyHash) ? row.prefix : row.legacyHash;
    byHandle.set(handle, [...(byHandle.get(handle) ?? []), row]);
  }
  return (plaintext) =>
    [...new Set(prefixesOf(plaintext)), digests.get(plaintext) ?? '']
      .flatMap((handle) => byHandle.get(handle) ?? [])
      .sort((a, b) => a.rank - b.rank);
}
