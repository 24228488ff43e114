import type { Context } from '../operations/operation';
import { sha256 } from '../tokens';
import { findCandidates, unusedPrefixLengths } from '../verification/bcrypt-candidates';

/** The ids of those plaintexts that are keys, in any state and of any tenant. It may be slow: call it in `prepare`. */
export async function findByPlaintext(
  { db, bcryptKeys }: Pick<Context<unknown>, 'db' | 'bcryptKeys'>,
  plaintexts: string[],
): Promise<Map<string, string>> {
  // In this order, a bcrypt key whose first use comes between the two reads is in both, and not in neither.
  const candidatesFor = await findCandidates(db, plaintexts, await unusedPrefixLengths(db));
  const byHash = new Map(plaintexts.map((plaintext) => [sha256(plaintext), plaintext]));
  const keys = await db.$queryRaw<{ id: string; hash: string }[]>`
    SELECT id, hash FROM api_keys WHERE hash = ANY (${[...byHash.keys()]}::text[])`;

  const found = new Map(keys.map(({ id, hash }) => [byHash.get(hash) ?? '', id]));
  for (const plaintext of byHash.values()) {
    const key = found.has(plaintext)
      ? undefined
      : await bcryptKeys.match(plaintext, candidatesFor(plaintext));
    if (key) found.set(plaintext, key.id);
  }
  return found;
}
