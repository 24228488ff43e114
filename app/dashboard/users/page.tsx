import { UserRound } from 'lucide-react';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { isOperator, loadList, type SearchParams } from '@/app/_operations/load';
import { actionsColumn, List, NameCell } from '@/components/lists/list';
import { Filter } from '@/components/lists/list-controls';
import { SearchBox } from '@/components/lists/search-box';
import type { Choice } from '@/components/ui/controls';
import { EmptyState } from '@/components/ui/empty-state';
import { PageHeader } from '@/components/ui/page-header';
import { Time } from '@/components/ui/time';
import { listUsers } from '@/core/users/list-users';
import type { UserView } from '@/core/users/user-view';
import { LinkedFilters } from '../linked-filters';
import { StatusBadge } from '../status-badge';
import { AddUser, UserActions } from './user-actions';

export const metadata: Metadata = { title: 'Users' };

const ROLES: Choice[] = [
  ['', 'Any role'],
  ['customer', 'Customers'],
  ['admin', 'Admins'],
  ['operator', 'Operators'],
];
const STATUSES: Choice[] = [
  ['', 'Any status'],
  ['active', 'Active'],
  ['suspended', 'Suspended'],
];

export default async function UsersPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const operator = await isOperator();
  return (
    <>
      <PageHeader
        title="Users"
        description="Customers, who manage their keys in the portal, and the people who run this."
      >
        <AddUser isOperator={operator} />
      </PageHeader>
      <List
        page={await loadList(listUsers, searchParams)}
        empty={
          <EmptyState icon={<UserRound />} title="No users yet">
            Add a customer, and they are invited to the portal.
          </EmptyState>
        }
        toolbar={
          <>
            <SearchBox label="Search users" placeholder="Search by email or name" />
            <Filter name="role" label="Role" choices={ROLES} />
            <Filter name="status" label="Status" choices={STATUSES} />
            <LinkedFilters searchParams={searchParams} />
          </>
        }
        columns={[
          {
            header: 'User',
            grows: true,
            cell: (user) => (
              <NameCell href={`/dashboard/keys?user_id=${user.id}`} name={user.email} detail={user.name} />
            ),
          },
          {
            header: 'Plan',
            from: 'md',
            grows: true,
            cell: (user) => (
              <NameCell
                name={user.plan_name ?? 'Tenant’s default'}
                detail={operator && `Tenant: ${user.tenant_name}`}
              />
            ),
          },
          { header: 'Role', from: 'sm', cell: (user) => <span className="capitalize">{user.role}</span> },
          { header: 'Signs in with', from: 'xl', cell: signInMeans },
          { header: 'Added', from: 'xl', cell: (user) => <Time value={user.created_at} /> },
          { header: 'Status', cell: (user) => <StatusBadge status={user.status} /> },
          actionsColumn((user: UserView) => <UserActions user={user} isOperator={operator} />),
        ]}
      />
    </>
  );
}

function signInMeans({ has_password, has_second_factor }: UserView): ReactNode {
  return (
    <span className="text-muted">{`${has_password ? 'Password' : 'No password'}${has_second_factor ? ', code' : ''}`}</span>
  );
}
