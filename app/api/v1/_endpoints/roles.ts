import { z } from 'zod';
import { asArray, type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { id } from '@/core/input/fields';
import { updateKey } from '@/core/keys/update-key';
import { createRole } from '@/core/roles/create-role';
import { deleteRole } from '@/core/roles/delete-role';
import { getRole } from '@/core/roles/get-role';
import { listRoles } from '@/core/roles/list-roles';
import { roleView } from '@/core/roles/role-view';
import { updateRole } from '@/core/roles/update-role';

const assignment = {
  operation: updateKey,
  toInput: ({ keyId, role_id = null }: Record<string, unknown>) => ({ id: keyId, role_id }),
  returns: z.object({ success: z.literal(true) }),
  toReply: () => ({ body: { success: true } }),
};

export const roleEndpoints: Endpoint[] = [
  endpoint({ route: 'POST /roles', summary: 'Create a role', operation: createRole, status: 201 }),
  endpoint({ route: 'GET /roles', summary: 'List roles', operation: listRoles, ...asArray(roleView) }),
  endpoint({ route: 'GET /roles/{id}', summary: 'Get a role', operation: getRole }),
  endpoint({ route: 'PATCH /roles/{id}', summary: 'Change a role', operation: updateRole }),
  endpoint({
    route: 'DELETE /roles/{id}',
    summary: 'Delete a role that no active key holds',
    operation: deleteRole,
    status: 204,
  }),
  endpoint({
    route: 'POST /roles/assign/{keyId}',
    summary: 'Give a key a role, whose scopes replace its own',
    accepts: z.strictObject({ keyId: id, role_id: id }),
    ...assignment,
  }),
  endpoint({
    route: 'DELETE /roles/assign/{keyId}',
    summary: 'Take a key’s role away',
    accepts: z.strictObject({ keyId: id }),
    ...assignment,
  }),
];
