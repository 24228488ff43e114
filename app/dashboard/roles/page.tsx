import { ShieldCheck } from 'lucide-react';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { isOperator, loadList, type SearchParams } from '@/app/_operations/load';
import { actionsColumn, List, NameCell } from '@/components/lists/list';
import { SearchBox } from '@/components/lists/search-box';
import { Chips } from '@/components/ui/badge';
import { EmptyState } from '@/components/ui/empty-state';
import { PageHeader } from '@/components/ui/page-header';
import { listRoles } from '@/core/roles/list-roles';
import type { RoleView } from '@/core/roles/role-view';
import { AddRole, RoleActions } from './role-actions';

export const metadata: Metadata = { title: 'Roles' };

export default async function RolesPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const operator = await isOperator();
  return (
    <>
      <PageHeader
        title="Roles"
        description="Named sets of scopes. Change a role, and every key that holds it changes at once."
      >
        <AddRole isOperator={operator} />
      </PageHeader>
      <List
        page={await loadList(listRoles, searchParams)}
        empty={
          <EmptyState icon={<ShieldCheck />} title="No roles yet">
            Add one when several keys should always have the same access.
          </EmptyState>
        }
        toolbar={<SearchBox label="Search roles" placeholder="Search by name" />}
        columns={[
          {
            header: 'Role',
            grows: true,
            cell: (role) => (
              <NameCell
                href={`/dashboard/keys?role_id=${role.id}`}
                name={role.name}
                detail={role.description}
              />
            ),
          },
          {
            header: 'Tenant',
            grows: true,
            cell: (role) => <NameCell name={role.tenant_name ?? 'All tenants'} />,
          },
          { header: 'Scopes', from: 'md', cell: (role) => <Chips values={role.scopes} most={3} /> },
          actionsColumn((role: RoleView) => <RoleActions role={role} isOperator={operator} />),
        ]}
      />
    </>
  );
}
