import { CompactSign, compactVerify, decodeJwt } from 'jose';
import { z } from 'zod';
import { HOUR, SECOND } from '@/core/base/clock';
import { deriveKey } from './derived-key';
import { normalizeUid } from './uid';

const ALGORITHMS = ['HS256', 'HS384', 'HS512'];

const rule = z.looseObject({}).nullable();

/** Like Meilisearch, this ignores every other claim, `nbf` included. */
const claims = z.object({
  apiKeyUid: z.string(),
  exp: z.int().nullish(),
  searchRules: z.union([z.array(z.string()), z.record(z.string(), rule)]),
});

/** A JWT that was signed with a key's value. It allows that key's searches, narrowed by its search rules. */
export interface TenantToken {
  /** The value of the key that signed it. That key may have been revoked since, so it must still be verified. */
  key: string;
  /** Exactly as they were signed, because it is Meilisearch that applies them. */
  searchRules: unknown;
  /** The names and patterns in its search rules. */
  indexes: string[];
  expired: boolean;
}

/** Returns null unless `credential` is a well-formed token with the signature of the key that it names. */
export async function readTenantToken(
  credential: string,
  masterKey: string,
  now: number,
): Promise<TenantToken | null> {
  try {
    const payload = decodeJwt(credential);
    const { apiKeyUid, exp } = claims.parse(payload);
    const key = deriveKey(masterKey, normalizeUid(apiKeyUid)).plaintext;
    await compactVerify(credential, Buffer.from(key), { algorithms: ALGORITHMS });
    const searchRules = payload.searchRules as string[] | Record<string, unknown>;
    const indexes = Array.isArray(searchRules) ? searchRules : Object.keys(searchRules);
    return { key, searchRules, indexes, expired: Math.floor(now / SECOND) > (exp ?? Infinity) };
  } catch {
    return null;
  }
}

/** The token serves one request. It lasts an hour, so that the upstream's clock need not agree with this one. */
export function signTenantToken(
  { uid, key }: { uid: string; key: string },
  searchRules: unknown,
  now: number,
): Promise<string> {
  const payload = { apiKeyUid: uid, searchRules, exp: Math.floor((now + HOUR) / SECOND) };
  return new CompactSign(Buffer.from(JSON.stringify(payload)))
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .sign(Buffer.from(key));
}
