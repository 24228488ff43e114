import type { UserRole } from '../access/actor';
import { type AdminGrant, isOperator, withinReach } from '../access/rules';
import { lockRow } from '../database/row-locks';
import { conflict, fieldError, forbidden, invalidField, notFound } from '../errors';
import type { WriteContext } from '../operations/operation';
import { findTenant } from '../tenants/find-tenant';
import { lockManagedUser } from '../users/user-access';
import { withStatus } from './key-status';

export interface KeyOwner {
  tenantId: string | null;
  userId: string | null;
  groupId: string | null;
  userRole: UserRole | null;
}

interface OwnerChoice {
  tenant_id?: string | null | undefined;
  user_id?: string | null | undefined;
  group_id?: string | null | undefined;
}

const NOBODY: KeyOwner = { tenantId: null, userId: null, groupId: null, userRole: null };

/** Finds who a new key is for. A user or group stays locked, so that concurrent creates count each other. */
export async function lockOwner(context: WriteContext<AdminGrant>, choice: OwnerChoice): Promise<KeyOwner> {
  const { tenant_id, user_id, group_id } = choice;
  if (user_id && group_id)
    throw invalidField('group_id', 'A key belongs to a user or to a group, not to both.');
  if (!user_id && !group_id) return serviceOwner(context, tenant_id);

  const owner = user_id ? await lockUser(context, user_id) : await lockGroup(context, group_id ?? '');
  if (tenant_id !== undefined && tenant_id !== owner.tenantId) {
    throw fieldError(
      'NOT_FOUND',
      user_id ? 'user_id' : 'group_id',
      'This owner was not found in that tenant.',
    );
  }
  return owner;
}

export async function assertRoomForKey(
  { db, settings, now }: WriteContext<unknown>,
  owner: KeyOwner,
): Promise<void> {
  const { userId, groupId } = owner;
  if (!userId && !groupId) return;
  const active = await db.apiKey.count({
    where: { userId, groupId, graceEndsAt: null, ...withStatus('active', now) },
  });
  if (active >= settings.maxActiveKeys) {
    const who = userId ? 'A user' : 'A group';
    throw conflict(`${who} can have at most ${settings.maxActiveKeys} active keys. Revoke one first.`);
  }
}

async function serviceOwner(
  context: WriteContext<AdminGrant>,
  tenantId: string | null | undefined,
): Promise<KeyOwner> {
  if (tenantId !== null)
    return { ...NOBODY, tenantId: (await findTenant(context, tenantId, 'tenant_id')).id };
  if (!isOperator(context.grant)) throw forbidden('Only an operator can create an instance-wide key.');
  return NOBODY;
}

async function lockUser(context: WriteContext<AdminGrant>, id: string): Promise<KeyOwner> {
  const user = await lockManagedUser(context, id, 'user_id');
  return { ...NOBODY, tenantId: user.tenantId, userId: id, userRole: user.role };
}

async function lockGroup({ db, grant }: WriteContext<AdminGrant>, id: string): Promise<KeyOwner> {
  await lockRow(db, 'group', id);
  const group = await db.group.findFirst({
    where: { id, status: { not: 'deleted' }, ...withinReach(grant) },
  });
  if (!group) throw notFound('Group', 'group_id');
  return { ...NOBODY, tenantId: group.tenantId, groupId: id };
}
