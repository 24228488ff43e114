import type { IncomingMessage } from 'node:http';
import { readTenantToken, type TenantToken } from '@/core/checking/meilisearch/tenant-tokens';
import { withoutSecret } from '@/core/checking/metering/client-text';
import type { VerifyRequest } from '@/core/checking/verification/verify-request';
import type { CheckingRuntime, CoreSettings } from '@/core/runtime';
import { keyOf } from '../http/request-facts';
import { invalidKey, MeilisearchError } from './errors';

const CHALLENGE = ['www-authenticate', 'Bearer realm="keyward"'];

/** Without a master key every request is refused, because derived keys depend on it. */
export function credentialsOf(
  request: IncomingMessage,
  { masterKey }: CoreSettings,
): { key: string; masterKey: string } {
  if (!masterKey) {
    const message = 'Keyward is running without a master key. Set KEYWARD_MASTER_KEY to use this route.';
    throw new MeilisearchError(401, 'missing_master_key', message, CHALLENGE);
  }
  const key = keyOf(request);
  if (key === undefined) {
    const message = 'Send an API key as "Authorization: Bearer KEY".';
    throw new MeilisearchError(401, 'missing_authorization_header', message, CHALLENGE);
  }
  return { key, masterKey };
}

/**
 * If the request came with a tenant token, puts the key that signed it in the token's place, so that the key's limits,
 * restrictions and revocation apply. Any other credential is verified as it is.
 */
export async function identify(
  { clock, usage }: CheckingRuntime,
  facts: VerifyRequest,
  masterKey: string,
): Promise<{ facts: VerifyRequest; token: TenantToken | null }> {
  const { key: presented } = facts;
  const token = presented.includes('.') ? await readTenantToken(presented, masterKey, clock.now()) : null;
  if (!token) return { facts, token };
  if (token.expired) {
    usage.record(null, 'NOT_FOUND', null, facts, clock.now());
    throw invalidKey('The tenant token has expired.');
  }
  // The request log hides only the key that was verified.
  const [path, referer, userAgent] = [facts.path, facts.referer, facts.userAgent].map((text) =>
    withoutSecret(text, presented),
  );
  return { facts: { ...facts, key: token.key, path, referer, userAgent }, token };
}
