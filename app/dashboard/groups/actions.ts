'use server';

import { action } from '@/app/_operations/action';
import { addMember } from '@/core/groups/add-member';
import { createGroup } from '@/core/groups/create-group';
import { deleteGroup } from '@/core/groups/delete-group';
import { removeMember } from '@/core/groups/remove-member';
import { updateGroup } from '@/core/groups/update-group';
import { updateMember } from '@/core/groups/update-member';

export const createGroupAction = action(createGroup);
export const updateGroupAction = action(updateGroup);
export const deleteGroupAction = action(deleteGroup);
export const addMemberAction = action(addMember);
export const updateMemberAction = action(updateMember);
export const removeMemberAction = action(removeMember);
