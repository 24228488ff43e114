import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { loadList, requireOperator, type SearchParams } from '@/app/_operations/load';
import { actionsColumn, List, NameCell } from '@/components/lists/list';
import { SearchBox } from '@/components/lists/search-box';
import { PageHeader } from '@/components/ui/page-header';
import { listTenants } from '@/core/tenants/list-tenants';
import type { TenantView } from '@/core/tenants/tenant-view';
import { StatusBadge } from '../status-badge';
import { AddTenant, TenantActions } from './tenant-actions';

export const metadata: Metadata = { title: 'Tenants' };

export default async function TenantsPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  await requireOperator();
  return (
    <>
      <PageHeader
        title="Tenants"
        description="Separate worlds, each with its own admins, users and keys. One is enough for most teams."
      >
        <AddTenant />
      </PageHeader>
      <List
        page={await loadList(listTenants, searchParams)}
        empty={null}
        toolbar={<SearchBox label="Search tenants" placeholder="Search by name or slug" />}
        columns={[
          {
            header: 'Tenant',
            grows: true,
            cell: (tenant) => (
              <NameCell
                href={`/dashboard/keys?tenant_id=${tenant.id}`}
                name={tenant.name}
                detail={<code>{tenant.slug}</code>}
              />
            ),
          },
          {
            header: 'Default plan',
            from: 'md',
            grows: true,
            cell: (tenant) => <NameCell name={tenant.default_plan_name ?? 'None'} />,
          },
          { header: 'Time zone', from: 'sm', cell: (tenant) => tenant.time_zone },
          { header: 'Status', cell: (tenant) => <StatusBadge status={tenant.status} /> },
          actionsColumn((tenant: TenantView) => <TenantActions tenant={tenant} />),
        ]}
      />
    </>
  );
}
