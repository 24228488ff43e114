import { randomUUID } from 'node:crypto';
import { whenDuplicate } from '@/core/base/database/failures';
import { conflict } from '@/core/base/errors';
import { calendarAt } from '@/core/checking/limits/calendar';
import { PLACEHOLDER_HASH } from '@/core/checking/verification/legacy-candidates';
import { type KeyBounds, sqlName } from '@/core/checking/verification/key-settings';
import { byRestrictionColumn } from '@/core/checking/verification/restrictions';
import { type AdminGrant, isOperator } from '@/core/operations/access-rules';
import { describeActor } from '@/core/operations/actor';
import type { WriteContext } from '@/core/operations/operation';
import { UNBOUNDED, widerFields } from '@/core/resources/keys/helpers/key-bounds';
import { budgetColumns } from '@/core/resources/keys/helpers/key-budget';
import type { NewKey } from './new-key';

const BOUND_COLUMNS = (Object.keys(UNBOUNDED) as (keyof KeyBounds)[]).map(
  (column) => [column, sqlName(column)] as const,
);

interface Target {
  tenantId: string;
  timeZone: string;
  newId: (time: number) => string;
}

/**
 * Inserts a batch of keys and any owners that do not exist yet. The limit on an owner's active keys does not
 * apply.
 */
export async function insertKeys(
  context: WriteContext<AdminGrant>,
  target: Target,
  keys: NewKey[],
): Promise<void> {
  const { db, actor, now } = context;
  await insertOwners(context, target, keys);
  const rows = keys.map((key) => toRow(context, target, key));
  // The column names come from this code and never from the file, so they are safe to put in SQL.
  const columns = Object.keys(rows[0] ?? {}).join(', ');
  // ON CONFLICT would also detect a key that was added concurrently, but it checks each unique index twice.
  await db
    .$executeRawUnsafe(
      `INSERT INTO api_keys (${columns}, bucket_id, created_by_id, created_by_key_id, created_by_name, updated_at, imported_at)
       SELECT ${columns}, id, $2::uuid, $3::uuid, $4, $5, $5 FROM json_populate_recordset(NULL::api_keys, $1::json)`,
      JSON.stringify(rows),
      actor.type === 'user' ? actor.id : null,
      actor.type === 'key' ? actor.key.id : null,
      describeActor(actor).name,
      now,
    )
    .catch(whenDuplicate(changedMeanwhile()));
  await insertSpending(
    context,
    target,
    rows.map(({ budget_id }, at) => ({ budget_id, used: keys[at]?.key.budget?.used })),
  );
}

export function changedMeanwhile(): Error {
  return conflict(
    'Someone changed one of its keys or owners during the import, so nothing was imported. Try again.',
  );
}

/** Inserts the owners who have no id yet, and gives them one. */
async function insertOwners(
  { db, now }: WriteContext<unknown>,
  { tenantId, newId }: Target,
  keys: NewKey[],
): Promise<void> {
  const users = keys.flatMap(({ owner }) => {
    if (!owner || owner.id) return [];
    owner.id = newId(now.getTime());
    return { id: owner.id, email: owner.email, external_id: owner.externalId, name: owner.name };
  });
  if (users.length === 0) return;
  await db.$executeRaw`
    INSERT INTO users (id, email, external_id, name, tenant_id, recovery_codes, created_at)
    SELECT id, email, external_id, name, ${tenantId}::uuid, '{}', ${now}
    FROM json_populate_recordset(NULL::users, ${JSON.stringify(users)}::json)`.catch(
    whenDuplicate(changedMeanwhile()),
  );
}

/** Starts each budget with what the key had spent in the old system. That is not usage, so no report or bill has it. */
async function insertSpending(
  { db, now }: WriteContext<unknown>,
  { timeZone }: Target,
  budgets: { budget_id: string | undefined; used: number | undefined }[],
): Promise<void> {
  const spent = budgets.filter(({ used }) => used);
  if (spent.length === 0) return;
  const [today] = calendarAt(now.getTime(), timeZone).periods;
  await db.$executeRaw`
    INSERT INTO budget_usage (budget_id, day, day_used, week_used, month_used, lifetime_used)
    SELECT budget_id, DATE '1970-01-01' + ${today}::int, used, used, used, used
    FROM json_to_recordset(${JSON.stringify(spent)}::json) AS spent (budget_id uuid, used bigint)`;
}

function toRow(
  { grant, now }: WriteContext<AdminGrant>,
  { tenantId, newId }: Target,
  { key, secret, owner, role }: NewKey,
): Record<string, unknown> & { budget_id: string | undefined } {
  const createdAt = key.created_at ?? now.toISOString();
  const id = newId(Date.parse(createdAt));
  const bounds: KeyBounds = {
    scopes: key.derived ? [] : (key.scopes ?? ['*']),
    expiresAt: key.expires_at ? new Date(key.expires_at) : null,
    rateLimitMax: key.rate_limit_max ?? null,
    rateLimitWindowMs: key.rate_limit_window ?? UNBOUNDED.rateLimitWindowMs,
    rateLimitWatchOnly: false,
    ...budgetColumns(key.budget ?? null),
    paused: key.paused ?? false,
    ...byRestrictionColumn((_, name) => key[name] ?? []),
  };
  return {
    id,
    tenant_id: key.derived ? null : tenantId,
    user_id: owner?.role ? owner.id : undefined,
    group_id: owner?.role ? undefined : owner?.id,
    name: key.name,
    description: key.description,
    prefix: secret.prefix,
    hash: secret.hash ?? PLACEHOLDER_HASH + id,
    bcrypt_hash: secret.bcrypt_hash,
    role_id: role?.id,
    metadata: key.metadata ?? {},
    ...Object.fromEntries(BOUND_COLUMNS.map(([column, inSql]) => [inSql, bounds[column]])),
    // JSON cannot hold the bigint that is among the bounds.
    budget_limit: key.budget?.limit,
    budget_id: key.budget && randomUUID(),
    rate_limit_overrides_plan: bounds.rateLimitMax !== null && isOperator(grant),
    uid: key.derived?.uid,
    actions: key.derived?.actions ?? [],
    indexes: key.derived?.indexes ?? [],
    set_by_admin: ['scopes', ...widerFields(UNBOUNDED, bounds)],
    created_at: createdAt,
    last_used_at: key.last_used_at,
    revoked_at: key.revoked_at,
    revoked_reason: key.revoked_at && (key.revoked_reason ?? 'Revoked before it was imported'),
  };
}
