'use server';

import { action } from '@/app/_operations/action';
import { createApi } from '@/core/resources/apis/create-api';
import { deleteApi } from '@/core/resources/apis/delete-api';
import { deleteDocument } from '@/core/resources/apis/delete-document';
import { listRouteScopes } from '@/core/resources/apis/list-route-scopes';
import { removeRoute } from '@/core/resources/apis/remove-route';
import { saveRoute } from '@/core/resources/apis/save-route';
import { updateApi } from '@/core/resources/apis/update-api';

export const createApiAction = action(createApi);
export const updateApiAction = action(updateApi);
export const deleteApiAction = action(deleteApi);
export const saveRouteAction = action(saveRoute);
export const removeRouteAction = action(removeRoute);
export const deleteDocumentAction = action(deleteDocument);
export const listRouteScopesAction = action(listRouteScopes);
