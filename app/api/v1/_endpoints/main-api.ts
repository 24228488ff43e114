import { mainApiError } from '@/app/_rest/responses';
import type { Surface } from '@/app/_rest/surface';
import { keyEndpoints } from './keys';
import { tenantEndpoints } from './tenants';

export const mainApi: Surface = {
  basePath: '/api/v1',
  scope: 'admin',
  endpoints: [...keyEndpoints, ...tenantEndpoints],
  toErrorResponse: mainApiError,
};
