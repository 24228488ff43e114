import { z } from 'zod';

/** The fields that identify an owner in a report. */
export const ownerLabel = z.object({
  tenant_id: z.guid(),
  user_id: z.guid().nullable(),
  group_id: z
    .guid()
    .nullable()
    .describe('If `user_id` is null too, the row is for the tenant’s service keys.'),
  external_id: z.string().nullable(),
  owner_name: z.string().describe('The user’s email or external id, or the name of the group or tenant.'),
});

/** Selects every owner's `id` and label, deleted ones included. */
export const ALL_OWNERS = `
  SELECT id, tenant_id, id AS user_id, NULL::uuid AS group_id, external_id, coalesce(email, external_id) AS owner_name
  FROM users
  UNION ALL SELECT id, tenant_id, NULL::uuid, id, external_id, name FROM groups
  UNION ALL SELECT id, id, NULL::uuid, NULL::uuid, NULL::text, name FROM tenants`;
