import { z } from 'zod';
import { adminsAndPortalUsers } from '../access/rules';
import { paginate } from '../database/paginate';
import type { Prisma } from '../database/types';
import { id } from '../input/fields';
import { pageFields, pageOf } from '../input/paging';
import { query } from '../operations/operation';
import { findGroup } from './group-access';
import { memberRelations, type MemberRow, memberView, toMemberView } from './group-view';

export const listMembers = query({
  name: 'groups.listMembers',
  input: z.strictObject({ id, ...pageFields }),
  output: pageOf(memberView),
  access: adminsAndPortalUsers,
  async run(context, input) {
    const group = await findGroup(context, input.id);
    // A membership has no id of its own, so the list pages by its user's.
    const fetch = async ({
      where,
      orderBy,
      take,
    }: {
      where: object;
      orderBy: object[];
      take: number;
    }): Promise<(MemberRow & { id: string })[]> => {
      const members = await context.db.groupMember.findMany({
        where: { groupId: group.id, user: where },
        orderBy: orderBy.map((user): Prisma.GroupMemberOrderByWithRelationInput => ({ user })),
        take,
        include: memberRelations,
      });
      return members.map((member) => ({ ...member, id: member.userId }));
    };
    return paginate(input, fetch, toMemberView, { direction: 'asc' });
  },
});
