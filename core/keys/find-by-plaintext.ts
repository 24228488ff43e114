import type { Context } from '../operations/operation';
import { sha256 } from '../tokens';

/** The ids of those plaintexts that are keys, in any state and of any tenant. It may be slow: call it in `prepare`. */
export async function findByPlaintext(
  { db }: Pick<Context<unknown>, 'db' | 'bcryptKeys'>,
  plaintexts: string[],
): Promise<Map<string, string>> {
  const byHash = new Map(plaintexts.map((plaintext) => [sha256(plaintext), plaintext]));
  const keys = await db.$queryRaw<{ id: string; hash: string }[]>`
    SELECT id, hash FROM api_keys WHERE hash = ANY (${[...byHash.keys()]}::text[])`;
  return new Map(keys.map(({ id, hash }) => [byHash.get(hash) ?? '', id]));
}
