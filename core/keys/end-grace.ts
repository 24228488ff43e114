import { type Stale, staleKey } from '../changes/stale';
import type { WriteContext } from '../operations/operation';
import { revokeAll } from './revoke-all';

/** Revokes the key that this one replaced, if that is still in its grace period. */
export async function endGraceBefore(context: WriteContext<unknown>, successorId: string): Promise<Stale[]> {
  const earlier = await context.db.apiKey.findUnique({ where: { successorId } });
  if (!earlier) return [];
  await revokeAll(context, { id: earlier.id }, 'Rotated');
  return [staleKey(earlier)];
}
