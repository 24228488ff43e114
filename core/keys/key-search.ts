import { containing, startingWith } from '../database/search';
import type { Prisma, Reader } from '../database/types';
import { id } from '../input/fields';

const MOST_NAMED_OWNERS = 200;

/**
 * A condition that joins owners can use no index on keys, so a search that few owners match names them by id.
 * One that many match needs no index: its keys are so common that reading in order soon fills a page.
 */
export async function keysMatching(db: Reader, search: string): Promise<Prisma.ApiKeyWhereInput> {
  const asId = id.safeParse(search);
  if (asId.success) return { id: asId.data };
  const text = containing(search);
  const [user, group] = [{ OR: [{ email: text }, { name: text }] }, { name: text }];
  const few = { select: { id: true }, take: MOST_NAMED_OWNERS + 1 } as const;
  const [users, groups] = await Promise.all([
    db.user.findMany({ where: user, ...few }),
    db.group.findMany({ where: group, ...few }),
  ]);
  const among = (owners: { id: string }[]): { in: string[] } => ({ in: owners.map((owner) => owner.id) });

  // Prefixes are shown with an ellipsis, and get copied with it, or without their marker.
  const start = search.replace(/(?<=\w)(…|\.\.\.)$/, '');
  const starts = new Set([start, ...['', 'ak_', 'sk_live_'].map((marker) => marker + start.toLowerCase())]);
  return {
    OR: [
      { name: text },
      ...Array.from(starts, (prefix) => ({ prefix: startingWith(prefix) })),
      users.length > MOST_NAMED_OWNERS ? { user } : { userId: among(users) },
      groups.length > MOST_NAMED_OWNERS ? { group } : { groupId: among(groups) },
    ],
  };
}
