'use server';

import { action } from '@/app/_operations/action';
import { createRole } from '@/core/roles/create-role';
import { deleteRole } from '@/core/roles/delete-role';
import { listRoles } from '@/core/roles/list-roles';
import { updateRole } from '@/core/roles/update-role';

export const listRolesAction = action(listRoles);
export const createRoleAction = action(createRole);
export const updateRoleAction = action(updateRole);
export const deleteRoleAction = action(deleteRole);
