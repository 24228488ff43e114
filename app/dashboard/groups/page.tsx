import { UsersRound } from 'lucide-react';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { isOperator, loadList, type SearchParams } from '@/app/_operations/load';
import { actionsColumn, List, NameCell } from '@/components/lists/list';
import { SearchBox } from '@/components/lists/search-box';
import { EmptyState } from '@/components/ui/empty-state';
import { PageHeader } from '@/components/ui/page-header';
import type { GroupView } from '@/core/groups/group-view';
import { listGroups } from '@/core/groups/list-groups';
import { LinkedFilters } from '../linked-filters';
import { StatusBadge } from '../status-badge';
import { AddGroup, GroupActions } from './group-actions';

export const metadata: Metadata = { title: 'Groups' };

export default async function GroupsPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const operator = await isOperator();
  return (
    <>
      <PageHeader title="Groups" description="Teams of users who share keys and a quota.">
        <AddGroup isOperator={operator} />
      </PageHeader>
      <List
        page={await loadList(listGroups, searchParams)}
        empty={
          <EmptyState icon={<UsersRound />} title="No groups yet">
            Add one for a customer that is a company, so that its keys outlast any one person.
          </EmptyState>
        }
        toolbar={
          <>
            <SearchBox label="Search groups" placeholder="Search by name" />
            <LinkedFilters searchParams={searchParams} />
          </>
        }
        columns={[
          {
            header: 'Group',
            grows: true,
            cell: (group) => (
              <NameCell
                href={`/dashboard/groups/${group.id}`}
                name={group.name}
                detail={operator && `Tenant: ${group.tenant_name}`}
              />
            ),
          },
          {
            header: 'Plan',
            from: 'md',
            grows: true,
            cell: (group) => <NameCell name={group.plan_name ?? 'Tenant’s default'} />,
          },
          { header: 'Members', from: 'sm', cell: (group) => group.member_count },
          { header: 'Status', cell: (group) => <StatusBadge status={group.status} /> },
          actionsColumn((group: GroupView) => <GroupActions group={group} isOperator={operator} as="menu" />),
        ]}
      />
    </>
  );
}
