import { z } from 'zod';
import { system } from '../access/rules';
import { BULK_TIMEOUT_MS, inBatches } from '../incidents/key-batches';
import { byId } from '../input/fields';
import { notifyOwners } from '../notifications/notify-owners';
import { command } from '../operations/operation';
import { aboutTenant } from '../tenants/tenant-view';
import { cancelWarningsOfUsedKeys, lockPolicy } from './policy';

/** Warns the owners of a tenant's keys that are nearly dormant, and withdraws the warnings that no longer hold. */
export const warnOfDormantKeys = command({
  name: 'dormancy.warn',
  input: byId,
  output: z.int(),
  access: system,
  audit: 'keys.dormancy_warned',
  timeoutMs: BULK_TIMEOUT_MS,
  async run(context, { id }) {
    const { db, now } = context;
    const policy = await lockPolicy(context, id);
    await cancelWarningsOfUsedKeys(context, id);
    const due: string[] = [];
    if (policy) for await (const batch of inBatches(db, policy.toWarn)) due.push(...batch);
    await db.$executeRaw`
      DELETE FROM dormancy_warnings
      WHERE tenant_id = ${id}::uuid AND NOT EXISTS (SELECT FROM unnest(${due}::uuid[]) id WHERE id = key_id)`;
    if (!policy || due.length === 0) return { result: 0, audit: null, stale: [] };

    const revokesAt = new Date(now.getTime() + policy.noticeMs);
    const warned = await db.$queryRaw<{ key_id: string }[]>`
      INSERT INTO dormancy_warnings (key_id, tenant_id, warned_at, revokes_at)
      SELECT unnest(${due}::uuid[]), ${id}::uuid, ${now}, ${revokesAt}
      ON CONFLICT DO NOTHING RETURNING key_id`;
    const facts = { revokes_at: revokesAt.toISOString(), days: policy.days };
    await notifyOwners(
      context,
      'key.dormant',
      warned.map(({ key_id }) => key_id),
      facts,
    );
    const count = warned.length;
    return {
      result: count,
      audit: count === 0 ? null : { ...aboutTenant(policy.tenant), after: { count, ...facts } },
      stale: [],
    };
  },
});
