'use server';

import { addMember } from '@/core/groups/add-member';
import { removeMember } from '@/core/groups/remove-member';
import { updateMember } from '@/core/groups/update-member';
import { revokeOwnKeys } from '@/core/incidents/revoke-own-keys';
import { createKey } from '@/core/keys/create-key';
import { lookUpKey } from '@/core/keys/look-up-key';
import { revokeKey } from '@/core/keys/revoke-key';
import { rotateKey } from '@/core/keys/rotate-key';
import { updateKey } from '@/core/keys/update-key';
import { getLifetimeCap } from '@/core/tenants/get-lifetime-cap';
import { portalAction } from '../_operations/action';

export const createKeyAction = portalAction(createKey);
export const updateKeyAction = portalAction(updateKey);
export const rotateKeyAction = portalAction(rotateKey);
export const revokeKeyAction = portalAction(revokeKey);
export const revokeOwnKeysAction = portalAction(revokeOwnKeys);
export const lookUpKeyAction = portalAction(lookUpKey);
export const getLifetimeCapAction = portalAction(getLifetimeCap);
export const addMemberAction = portalAction(addMember);
export const updateMemberAction = portalAction(updateMember);
export const removeMemberAction = portalAction(removeMember);
