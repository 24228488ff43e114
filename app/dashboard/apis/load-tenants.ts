import { attempt } from '@/app/_operations/action';
import type { Named } from '@/components/forms/record-field';
import type { ApiSummary } from '@/core/resources/apis/helpers/api-view';
import { getTenant } from '@/core/resources/tenants/get-tenant';

/** The tenants that these APIs name. */
export function loadTenants(apis: ApiSummary[]): Promise<Named[]> {
  return Promise.all(
    [...new Set(apis.flatMap((api) => api.tenant_ids))].map(async (id) => ({
      id,
      name: (await attempt(getTenant, { id })).value?.name ?? 'A deleted tenant',
    })),
  );
}
