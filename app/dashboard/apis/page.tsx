import { Network } from 'lucide-react';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { loadList, type RouteProps } from '@/app/_operations/load';
import { NameCell } from '@/components/lists/list';
import { EmptyState } from '@/components/ui/empty-state';
import { counted } from '@/core/base/input/words';
import { gatewayUrlOf, withoutRoutes } from '@/core/resources/apis/helpers/api-view';
import { listApis } from '@/core/resources/apis/list-apis';
import { sharedRuntime } from '@/core/runtime';
import { RecordsPage } from '../records-page';
import { AddApi, ApiActions } from './api-actions';
import { loadTenants } from './load-tenants';

export const metadata: Metadata = { title: 'APIs' };

export default async function ApisPage({ searchParams }: RouteProps): Promise<ReactNode> {
  const page = await loadList(listApis, searchParams);
  const { gatewayUrl } = sharedRuntime().settings;
  const tenants = await loadTenants(page.items);
  return (
    <RecordsPage
      title="APIs"
      description={`The APIs that Keyward protects. The gateway is at ${gatewayUrl}.`}
      add={<AddApi />}
      page={page}
      empty={
        <EmptyState icon={<Network />} title="No APIs yet">
          Add your server’s URL, and the gateway checks each request’s key before passing it on.
        </EmptyState>
      }
      searchBy="slug"
      columns={[
        {
          header: 'API',
          grows: true,
          cell: (api) => (
            <NameCell
              href={`/dashboard/apis/${api.id}`}
              name={api.slug}
              detail={gatewayUrlOf(api, gatewayUrl) ?? 'Not on the gateway'}
            />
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
        { header: 'Routes', from: 'md', cell: (api) => api.routes.length.toLocaleString('en') },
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
      ]}
      menu={(api) => (
        <ApiActions
          as="menu"
          api={withoutRoutes(api)}
          tenants={tenants.filter(({ id }) => api.tenant_ids.includes(id))}
        />
      )}
    />
  );
}
