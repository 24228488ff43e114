'use server';

import { listRouteScopes } from '@/core/resources/apis/list-route-scopes';
import { addMember } from '@/core/resources/groups/add-member';
import { removeMember } from '@/core/resources/groups/remove-member';
import { updateMember } from '@/core/resources/groups/update-member';
import { createKey } from '@/core/resources/keys/create-key';
import { lookUpKey } from '@/core/resources/keys/look-up-key';
import { revokeKey } from '@/core/resources/keys/revoke-key';
import { rotateKey } from '@/core/resources/keys/rotate-key';
import { updateKey } from '@/core/resources/keys/update-key';
import { getLifetimeCap } from '@/core/resources/tenants/get-lifetime-cap';
import { revokeOwnKeys } from '@/core/workflows/incidents/revoke-own-keys';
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
export const listRouteScopesAction = portalAction(listRouteScopes);
