import { Network } from 'lucide-react';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { attempt } from '@/app/_operations/action';
import { loadList, type SearchParams } from '@/app/_operations/load';
import { actionsColumn, List, NameCell } from '@/components/lists/list';
import { SearchBox } from '@/components/lists/search-box';
import { EmptyState } from '@/components/ui/empty-state';
import { PageHeader } from '@/components/ui/page-header';
import { type ApiView, gatewayAddress } from '@/core/apis/api-view';
import { listApis } from '@/core/apis/list-apis';
import { counted } from '@/core/input/words';
import { sharedRuntime } from '@/core/runtime';
import { getTenant } from '@/core/tenants/get-tenant';
import { AddApi, ApiActions } from './api-actions';

export const metadata: Metadata = { title: 'APIs' };

export default async function ApisPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const page = await loadList(listApis, searchParams);
  const { gatewayUrl } = sharedRuntime().settings;
  const tenantIds = [...new Set(page.items.flatMap((api) => api.tenant_ids))];
  const tenants = await Promise.all(
    tenantIds.map(async (id) => ({
      id,
      name: (await attempt(getTenant, { id })).value?.name ?? 'A deleted tenant',
    })),
  );
  return (
    <>
      <PageHeader title="APIs" description={`What Keyward protects. Its gateway is at ${gatewayUrl}.`}>
        <AddApi />
      </PageHeader>
      <List
        page={page}
        empty={
          <EmptyState icon={<Network />} title="No APIs yet">
            Give your server’s address, and the gateway checks each request’s key before passing it on.
          </EmptyState>
        }
        toolbar={<SearchBox label="Search APIs" placeholder="Search by slug" />}
        columns={[
          {
            header: 'API',
            grows: true,
            cell: (api) => (
              <NameCell name={api.slug} detail={gatewayAddress(api, gatewayUrl) ?? 'Not on the gateway'} />
            ),
          },
          {
            header: 'Upstream',
            from: 'md',
            grows: true,
            cell: (api) => (
              <NameCell name={api.upstream_url ?? 'None'} detail={api.upstream_header_names.join(', ')} />
            ),
          },
          {
            header: 'Serves',
            from: 'sm',
            cell: (api) =>
              api.profile === 'meilisearch'
                ? 'Meilisearch keys'
                : api.tenant_ids.length > 0
                  ? counted(api.tenant_ids.length, 'tenant')
                  : 'All tenants',
          },
          actionsColumn((api: ApiView) => (
            <ApiActions api={api} tenants={tenants.filter(({ id }) => api.tenant_ids.includes(id))} />
          )),
        ]}
      />
    </>
  );
}
