import { type Stale, staleKey } from '../changes/stale';
import { announceChange } from '../notifications/announce-change';
import type { WriteContext } from '../operations/operation';
import { aboutKey } from './key-view';
import { revokeAll } from './revoke-all';

/** Revokes the key that this one replaced, if that is still in its grace period. */
export async function endGraceBefore(context: WriteContext<unknown>, successorId: string): Promise<Stale[]> {
  const earlier = await context.db.apiKey.findUnique({ where: { successorId } });
  if (!earlier) return [];
  if ((await revokeAll(context, { id: earlier.id }, 'Rotated')) > 0)
    await announceChange(context, 'key.revoked', aboutKey(earlier));
  return [staleKey(earlier)];
}
