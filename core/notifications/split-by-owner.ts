import type { Reader } from '../database/types';

/** The database connection is cut when one statement takes 15 seconds, as the notices of 1,000,000 keys would. */
const KEYS_AT_ONCE = 25_000;

/** Splits key ids into comma-separated lists of about `size`, with all of one owner's keys in the same list. */
export async function splitByOwner(db: Reader, keyIds: string[], size = KEYS_AT_ONCE): Promise<string[]> {
  const count = Math.ceil(keyIds.length / size);
  if (count <= 1) return count === 0 ? [] : [keyIds.join()];
  const parts = new Map<number, string>();
  for (let from = 0; from < keyIds.length; from += size) {
    const found = await db.$queryRaw<{ part: number; ids: string }[]>`
      SELECT abs(coalesce(uuid_hash(coalesce(user_id, group_id, tenant_id)), 0) % ${count}::int) AS part,
             string_agg(id::text, ',') AS ids
      FROM api_keys WHERE id = ANY (string_to_array(${keyIds.slice(from, from + size).join()}, ',')::uuid[])
      GROUP BY 1`;
    for (const { part, ids } of found) parts.set(part, parts.has(part) ? `${parts.get(part)},${ids}` : ids);
  }
  return [...parts.values()];
}
