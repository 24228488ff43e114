import type { Caller } from '@/core/access/actor';
import { authenticateKey, presentedKey } from '@/core/access/authenticate-key';
import { SAME_ORIGIN_HEADER } from '@/core/access/internal-headers';
import { forbidden } from '@/core/errors';
import { sharedRuntime } from '@/core/runtime';
import { clientAddress, currentUser } from '../_auth/current-caller';

/** A key in the headers wins over a session cookie. */
export async function authenticate({ headers }: Request, scope: 'admin' | 'self'): Promise<Caller> {
  const ip = await clientAddress();
  const key = presentedKey(headers.get('x-api-key'), headers.get('authorization'));
  const user = key === undefined ? await currentUser() : null;
  if (!user) {
    const referer = headers.get('referer') ?? undefined;
    return { actor: await authenticateKey(sharedRuntime(), { key, scope, ip, referer }), ip };
  }
  if (headers.get(SAME_ORIGIN_HEADER) !== 'true') {
    throw forbidden('A request that uses the session cookie must come from Keyward’s own origin.');
  }
  return { actor: user, ip };
}
