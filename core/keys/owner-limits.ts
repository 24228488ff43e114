import type { OwnerGrant } from '../access/rules';
import type { ApiKey } from '../database/types';
import { fieldError } from '../errors';
import type { Context } from '../operations/operation';
import { scopesOnOffer } from '../plans/plan-access';
import { allowsScope } from '../verification/scopes';
import type { KeyOwner } from './key-owner';
import { type Reach, widerFields } from './key-reach';
import type { KeySettings } from './key-schemas';

/** What an owner may do to a key: choose scopes from their plan, and never loosen what an admin set. */
export async function assertOwnerMay(
  context: Context<OwnerGrant>,
  change: { settings: KeySettings; owner: KeyOwner; next: Reach; current: ApiKey | undefined },
): Promise<void> {
  const { settings, owner, next, current } = change;
  const reserved = (['role_id', 'metadata'] as const).find((field) => settings[field] !== undefined);
  if (reserved)
    throw fieldError('FORBIDDEN', reserved, `Only an admin can set a key’s ${reserved.replace('_id', '')}.`);

  const offered = await offeredTo(context, owner);
  const beyondPlan = next.scopes.find(
    (scope) => !allowsScope([...offered, ...(current?.scopes ?? [])], scope),
  );
  if (beyondPlan) {
    throw fieldError(
      'FORBIDDEN',
      'scopes',
      `Your plan does not offer the scope "${beyondPlan}". It offers: ${offered.join(', ')}.`,
    );
  }

  const loosened = current && widerFields(next, current).find((field) => current.setByAdmin.includes(field));
  if (loosened)
    throw fieldError('FORBIDDEN', loosened, 'An admin set this, so you can tighten it but not loosen it.');
}

async function offeredTo(
  { db, grant }: Context<OwnerGrant>,
  { userId, groupId }: KeyOwner,
): Promise<string[]> {
  const own = await db.plan.findFirst({
    where: userId ? { users: { some: { id: userId } } } : { groups: { some: { id: groupId ?? undefined } } },
  });
  return scopesOnOffer(
    own ?? (await db.plan.findFirst({ where: { tenants: { some: { id: grant.tenantId } } } })),
  );
}
