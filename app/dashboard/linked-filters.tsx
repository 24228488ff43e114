import type { ReactNode } from 'react';
import { FilterChip } from '@/components/lists/list-controls';
import { getGroup } from '@/core/groups/get-group';
import { getPlan } from '@/core/plans/get-plan';
import { getRole } from '@/core/roles/get-role';
import { getTenant } from '@/core/tenants/get-tenant';
import { getUser } from '@/core/users/get-user';
import { attempt } from '../_operations/action';
import type { SearchParams } from '../_operations/load';

const NAME_OF: Record<string, (id: string) => Promise<string | undefined>> = {
  User: async (id) => (await attempt(getUser, { id })).value?.email,
  Group: async (id) => (await attempt(getGroup, { id })).value?.name,
  Role: async (id) => (await attempt(getRole, { id })).value?.name,
  Plan: async (id) => (await attempt(getPlan, { id })).value?.name,
  Tenant: async (id) => (await attempt(getTenant, { id })).value?.name,
};

/** Names the records that a list was narrowed to by a link, such as "View keys". */
export async function LinkedFilters({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const params = await searchParams;
  return Promise.all(
    Object.entries(NAME_OF).map(async ([kind, nameOf]) => {
      const param = `${kind.toLowerCase()}_id`;
      const id = params[param];
      return (
        typeof id === 'string' && (
          <FilterChip key={param} name={param}>{`${kind}: ${(await nameOf(id)) ?? 'deleted'}`}</FilterChip>
        )
      );
    }),
  );
}
