import { z } from 'zod';
import type { AuditEntry } from '../audit/audit-entry';
import type { User } from '../database/types';
import { timestamp } from '../input/fields';
import { userRole } from './user-schemas';

export const userView = z
  .object({
    id: z.guid(),
    tenant_id: z.guid(),
    email: z.string(),
    name: z.string().nullable(),
    role: userRole,
    status: z.enum(['active', 'suspended']),
    plan_id: z.guid().nullable(),
    has_password: z.boolean(),
    created_at: timestamp,
  })
  .meta({ id: 'User' });

export type UserView = z.output<typeof userView>;

export function toUserView(user: User): UserView {
  return {
    id: user.id,
    tenant_id: user.tenantId,
    email: user.email,
    name: user.name,
    role: user.role,
    status: user.status === 'active' ? 'active' : 'suspended',
    plan_id: user.planId,
    has_password: user.passwordHash !== null,
    created_at: user.createdAt.toISOString(),
  };
}

export function aboutUser(
  user: Pick<User, 'id' | 'tenantId' | 'email'>,
): Pick<AuditEntry, 'tenantId' | 'target'> {
  return { tenantId: user.tenantId, target: { id: user.id, name: user.email } };
}
