import { type AdminGrant, isOperator } from '../access/rules';
import type { ApiKey, Prisma } from '../database/types';
import { invalidField, notFound } from '../errors';
import type { Context } from '../operations/operation';
import { isAdminScope, scopesInForce } from '../verification/scopes';
import type { KeyOwner } from './key-owner';
import type { KeySettings } from './key-schemas';

type Columns = Partial<Omit<ApiKey, 'metadata'>> & { metadata?: Prisma.InputJsonObject };

/** Checks the settings of a new or edited key and gives them as columns. What is undefined stays as it is. */
export async function toKeyColumns(
  context: Context<AdminGrant>,
  settings: KeySettings,
  owner: KeyOwner,
  current?: ApiKey,
): Promise<Columns> {
  if (settings.expires_at && settings.expires_at <= context.now) {
    throw invalidField(
      'expires_at',
      `The expiry must be in the future, and ${settings.expires_at.toISOString()} is not.`,
    );
  }
  assertScopesTakeEffect(settings.scopes?.filter((name) => !current?.scopes.includes(name)) ?? [], owner);
  if (settings.role_id) await assertRoleFits(context, settings.role_id, owner);

  const rateLimit = {
    rateLimitMax: settings.rate_limit_max,
    rateLimitWindowMs: settings.rate_limit_window,
    rateLimitWatchOnly: settings.rate_limit_watch_only,
  };
  const changesRateLimit = Object.entries(rateLimit).some(
    ([column, value]) => value !== undefined && value !== current?.[column as keyof typeof rateLimit],
  );
  return {
    name: settings.name,
    description: settings.description,
    scopes: settings.scopes,
    roleId: settings.role_id,
    expiresAt: settings.expires_at,
    ...rateLimit,
    rateLimitOverridesPlan: changesRateLimit ? isOperator(context.grant) : undefined,
    allowedIps: settings.restrictions?.ips,
    allowedReferers: settings.restrictions?.referers,
    allowedApis: settings.restrictions?.apis,
    metadata: settings.metadata as Prisma.InputJsonObject | undefined,
  };
}

function assertScopesTakeEffect(scopes: string[], owner: KeyOwner): void {
  const inert = scopes.find((name) => isAdminScope(name) && scopesInForce([name], owner).length === 0);
  if (inert) throw invalidField('scopes', `"${inert}" works only on a service key or on an admin’s own key.`);
}

/** A tenant's role on a key outside that tenant would let its admins widen a key that is not theirs. */
async function assertRoleFits({ db }: Context<unknown>, id: string, { tenantId }: KeyOwner): Promise<void> {
  const role = await db.role.findFirst({ where: { id, OR: [{ tenantId: null }, { tenantId }] } });
  if (!role) throw notFound('Role', 'role_id');
}
