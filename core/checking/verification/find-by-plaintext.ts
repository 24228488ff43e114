import { batchesOf } from '@/core/base/database/batches';
import type { Reader } from '@/core/base/database/types';
import { sha256 } from '@/core/base/tokens';
import { asIdToken } from './id-tokens';
import { isSlow } from './legacy-hashes';
import type { LegacyKeys } from './legacy-keys';

interface Search {
  /**
   * Leaves out other tenants' imported keys, which may be guessable. Keys that Keyward generated cannot be
   * guessed, so they are found in any tenant. Null searches all tenants.
   */
  tenantId: string | null;
  /** How many of the plaintexts may be compared with bcrypt or PBKDF2 hashes, which is slow. */
  maxSlowChecks?: number;
  skipRevoked?: boolean;
}

/** Maps each plaintext that is a key to that key's id. This may be slow, so call it outside a transaction. */
export async function findByPlaintext(
  { db, legacyKeys }: { db: Reader; legacyKeys: LegacyKeys },
  plaintexts: string[],
  { tenantId, maxSlowChecks = Infinity, skipRevoked = false }: Search,
): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  let slowChecks = 0;
  for (const batch of batchesOf(plaintexts)) {
    // Read in this order, so that a legacy key that is first used between the two reads appears in both
    // rather than in neither.
    const candidatesFor = await legacyKeys.candidates(batch, tenantId);
    const wanted = [...new Set(batch)].map((plaintext) => ({
      plaintext,
      hash: sha256(plaintext),
      token: asIdToken(plaintext),
    }));
    const hashes = wanted.flatMap(({ hash, token }) => (token ? [hash, token.hash] : hash));
    const keys = await db.$queryRaw<{ id: string; hash: string; prefix: string }[]>`
      SELECT id, hash, prefix FROM api_keys
      WHERE hash = ANY (${hashes}::text[]) AND NOT (${skipRevoked} AND revoked_at IS NOT NULL)
        AND (${tenantId}::uuid IS NULL OR tenant_id = ${tenantId}::uuid OR imported_at IS NULL OR uid IS NOT NULL)`;
    const byHash = new Map(keys.map((key) => [key.hash, key]));

    for (const { plaintext, hash, token } of wanted) {
      let key: { id: string } | undefined = byHash.get(hash);
      let candidates = key || found.has(plaintext) ? [] : candidatesFor(plaintext);
      if (candidates.some(({ legacyHash }) => isSlow(legacyHash)) && ++slowChecks > maxSlowChecks)
        candidates = candidates.filter(({ legacyHash }) => !isSlow(legacyHash));
      if (candidates.length > 0) key = await legacyKeys.match(plaintext, candidates);
      if (token && byHash.get(token.hash)?.prefix === token.prefix) key ??= byHash.get(token.hash);
      if (key) found.set(plaintext, key.id);
    }
  }
  return found;
}
