import type { Prisma } from '../database/types';
import type { WriteContext } from '../operations/operation';

/** Revokes the keys that match and are not yet revoked, and says how many. The caller marks them stale. */
export async function revokeAll(
  { db, now }: WriteContext<unknown>,
  where: Prisma.ApiKeyWhereInput,
  reason: string | null,
): Promise<number> {
  const { count } = await db.apiKey.updateMany({
    where: { ...where, revokedAt: null, OR: [{ graceEndsAt: null }, { graceEndsAt: { gt: now } }] },
    data: { revokedAt: now, revokedReason: reason, updatedAt: now },
  });
  return count;
}
