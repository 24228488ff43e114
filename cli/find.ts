import { invalidField, isKeywardError, KeywardError, notFound } from '@/core/base/errors';
import { id } from '@/core/base/input/fields';
import type { ApiView } from '@/core/resources/apis/helpers/api-view';
import { listApis } from '@/core/resources/apis/list-apis';
import { lookUpKey } from '@/core/resources/keys/look-up-key';
import { listTenants } from '@/core/resources/tenants/list-tenants';
import { listUsers } from '@/core/resources/users/list-users';
import { listAll, type Session } from './session';

/** Accepts a key's id or the key itself, since whoever finds a leaked key does not know its id. */
export async function findKeyId(session: Session, typed: string): Promise<string> {
  if (id.safeParse(typed).success) return typed;
  const key = await session.run(lookUpKey, { key: typed }).catch((error: unknown) => {
    if (!isKeywardError(error) || error.code !== 'NOT_FOUND') throw error;
    throw new KeywardError(
      'NOT_FOUND',
      'This is neither an id nor a known key. `keyward keys list --search TEXT` finds an id by a name or a prefix.',
    );
  });
  return key.id;
}

/** The id of the user with this id or email. */
export async function findUserId(session: Session, typed: string): Promise<string> {
  if (id.safeParse(typed).success) return typed;
  if (!typed.includes('@')) throw invalidField('user_id', 'Expected a user’s id or email address.');
  const [user] = (await session.run(listUsers, { email: typed })).items;
  if (!user) throw notFound(`User ${typed.trim()}`);
  return user.id;
}

/** The id of the tenant with this id or slug. */
export async function findTenantId(session: Session, typed: string): Promise<string>;
export async function findTenantId(session: Session, typed: string | undefined): Promise<string | undefined>;
export async function findTenantId(session: Session, typed: string | undefined): Promise<string | undefined> {
  if (typed === undefined || id.safeParse(typed).success) return typed;
  const [tenant] = (await session.run(listTenants, { slug: typed })).items;
  if (!tenant) throw notFound(`Tenant ${typed.trim()}`);
  return tenant.id;
}

/** The API with this id or slug. */
export async function findApi(session: Session, typed: string): Promise<ApiView> {
  const wanted = typed.trim().toLowerCase();
  const api = (await listAll(session, listApis, {})).find(({ id, slug }) => [id, slug].includes(wanted));
  if (!api) throw notFound('API');
  return api;
}
