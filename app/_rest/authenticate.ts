import type { Actor, Caller } from '@/core/access/actor';
import { authenticateKey, presentedKey } from '@/core/access/authenticate-key';
import { SAME_ORIGIN_HEADER } from '@/core/access/internal-headers';
import { admins, owners } from '@/core/access/rules';
import { forbidden } from '@/core/errors';
import { sharedRuntime } from '@/core/runtime';
import { clientAddress, currentUser } from '../_auth/current-caller';

/** The caller of a surface: an admin for the scope `admin`, and an owner of keys for `self`. */
export async function authenticate(request: Request, scope: 'admin' | 'self'): Promise<Caller> {
  const ip = await clientAddress();
  const caller = { actor: await identify(request, scope, ip), ip, asOwner: scope === 'self' };
  const rule = scope === 'admin' ? admins : owners;
  if (!rule.grant(caller)) throw forbidden(rule.refusal);
  return caller;
}

export async function anonymousCaller(): Promise<Caller> {
  return { actor: { type: 'anonymous' }, ip: await clientAddress() };
}

/** A key in the headers wins over a session cookie. */
async function identify(
  { headers }: Request,
  scope: 'admin' | 'self',
  ip: string | undefined,
): Promise<Actor> {
  const key = presentedKey(headers.get('x-api-key'), headers.get('authorization'));
  const user = key === undefined ? await currentUser() : null;
  if (!user)
    return authenticateKey(sharedRuntime(), { key, scope, ip, referer: headers.get('referer') ?? undefined });
  if (headers.get(SAME_ORIGIN_HEADER) !== 'true') {
    throw forbidden('A request that uses the session cookie must come from Keyward’s own origin.');
  }
  return user;
}
