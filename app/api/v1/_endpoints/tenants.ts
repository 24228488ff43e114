import { asArray, type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { createTenant } from '@/core/tenants/create-tenant';
import { listTenants } from '@/core/tenants/list-tenants';
import { tenantView } from '@/core/tenants/tenant-view';

export const tenantEndpoints: Endpoint[] = [
  endpoint({ route: 'POST /tenants', summary: 'Create a tenant', operation: createTenant, status: 201 }),
  endpoint({
    route: 'GET /tenants',
    summary: 'List tenants',
    operation: listTenants,
    ...asArray(tenantView),
  }),
];
