import { z } from 'zod';
import { endpoint } from '@/app/_rest/endpoint';
import { mainApiError } from '@/app/_rest/responses';
import type { Surface } from '@/app/_rest/surface';
import { getPortalSettings } from '@/core/portal/get-portal-settings';
import { updatePortalSettings } from '@/core/portal/update-portal-settings';
import { getSystem } from '@/core/system/get-system';
import { apiEndpoints } from './apis';
import { auditEndpoints } from './audit';
import { dumpEndpoints } from './dumps';
import { groupEndpoints } from './groups';
import { importEndpoints } from './imports';
import { incidentEndpoints } from './incidents';
import { keyEndpoints } from './keys';
import { notificationEndpoints } from './notifications';
import { planEndpoints } from './plans';
import { roleEndpoints } from './roles';
import { tenantEndpoints } from './tenants';
import { usageEndpoints } from './usage';
import { userEndpoints } from './users';

const detail = z.object({ field: z.string(), message: z.string(), key_id: z.guid().optional() });

export const mainApi: Surface = {
  basePath: '/api/v1',
  scope: 'admin',
  endpoints: [
    ...keyEndpoints,
    ...roleEndpoints,
    ...userEndpoints,
    ...groupEndpoints,
    ...planEndpoints,
    ...tenantEndpoints,
    ...apiEndpoints,
    ...usageEndpoints,
    ...auditEndpoints,
    ...notificationEndpoints,
    ...incidentEndpoints,
    ...importEndpoints,
    ...dumpEndpoints,
    endpoint({
      route: 'GET /system',
      summary: 'Check the servers and what they depend on',
      operation: getSystem,
    }),
    endpoint({ route: 'GET /settings', summary: 'Get the portal’s settings', operation: getPortalSettings }),
    endpoint({
      route: 'PATCH /settings',
      summary: 'Change the portal’s settings',
      operation: updatePortalSettings,
    }),
  ],
  errorSchema: z
    .object({
      error: z.object({ code: z.string(), message: z.string(), details: z.array(detail).optional() }),
    })
    .meta({ id: 'Error' }),
  toErrorResponse: mainApiError,
};
