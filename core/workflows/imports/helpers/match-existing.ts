import { asIdToken } from '@/core/checking/verification/id-tokens';
import type { AdminGrant } from '@/core/operations/access-rules';
import type { Context } from '@/core/operations/operation';
import type { Secret } from '../rows/read-secret';

interface Row {
  key: { secret?: Secret | undefined };
  plaintext?: string | undefined;
}

/**
 * A plaintext may be an existing key that is stored under another hash than its SHA-256. That can only be checked
 * before the plaintext is discarded. Its row is given that hash, so that it is not imported as a second key.
 */
export async function matchExistingKeys(context: Context<AdminGrant>, batch: Row[]): Promise<void> {
  await matchLegacyHashes(context, batch);
  await matchIdTokens(context, batch);
}

async function matchLegacyHashes({ grant, legacyKeys }: Context<AdminGrant>, batch: Row[]): Promise<void> {
  const plaintexts = batch.flatMap(({ plaintext }) => plaintext ?? []);
  const candidatesFor = await legacyKeys.candidates(plaintexts, grant.tenantId);
  for (const { key, plaintext = '' } of batch) {
    const candidates = candidatesFor(plaintext);
    const existing = candidates.length > 0 && (await legacyKeys.match(plaintext, candidates));
    if (existing && key.secret) key.secret.bcrypt_hash = existing.legacyHash;
  }
}

async function matchIdTokens({ db }: Context<AdminGrant>, batch: Row[]): Promise<void> {
  const rows = batch.flatMap(({ key: { secret }, plaintext = '' }) => {
    const token = asIdToken(plaintext);
    return token && secret ? { token, secret } : [];
  });
  if (rows.length === 0) return;
  const keys = await db.$queryRaw<{ hash: string; prefix: string }[]>`
    SELECT hash, prefix FROM api_keys WHERE hash = ANY (${rows.map(({ token }) => token.hash)}::text[])`;
  const prefixes = new Map(keys.map(({ hash, prefix }) => [hash, prefix]));
  for (const { token, secret } of rows)
    if (prefixes.get(token.hash) === token.prefix) secret.hash = token.hash;
}
