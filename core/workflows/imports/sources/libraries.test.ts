import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR } from '@/core/base/clock';
import { sha256 } from '@/core/base/tokens';
import { csv, foreignKey, importerOn } from '@/test/support/imports';
import { startNode } from '@/test/support/node';

// The records here are samples that were written in each product's shape.
const node = await startNode({ leaseMs: 60_000 });
const { load, preview, lossesOf, problemsOf, recordOf, verdicts } = await importerOn(node);
const keys = (count) => Array.from({ length: count }, foreignKey);
const digest = (key, encoding, algorithm = 'sha256') => createHash(algorithm).update(key).digest(encoding);

describe('Unkey', () => {
  const listed = (plaintext, more?) => ({ keyId: 'key_1', start: 'old_', plaintext, enabled: true, ...more });
  const limit = (max, duration, more?) => ({
    name: 'requests',
    limit: max,
    duration,
    autoApply: true,
    ...more,
  });

  test('rate limits, credits and identities carry over', async () => {
    const [limited, some, none, refilled] = keys(4);
    const view = await load({
      data: [
        listed(limited, { ratelimits: [limit(1, HOUR)], identity: { id: 'i', externalId: 'cus_7' } }),
        listed(some, { credits: { remaining: 2 } }),
        listed(none, { credits: { remaining: 0 } }),
        listed(refilled, { credits: { remaining: 0, refill: { interval: 'daily', amount: 2 } } }),
      ],
      pagination: { hasMore: false, cursor: 'c' },
    });
    expect(view.warnings.join()).not.toContain('one page');
    expect(view.sample[3].budget).toEqual({ limit: 2, period: 'day', remaining: 0 });
    expect(await verdicts(limited, 2)).toBe('VALID RATE_LIMITED');
    expect(await recordOf(limited)).toMatchObject({ external_id: 'cus_7', rate_limit_window: '1 hour' });
    expect(await verdicts(some, 3)).toBe('VALID VALID QUOTA_EXCEEDED');
    expect([await node.check(none), await node.check(refilled)]).toEqual([
      'QUOTA_EXCEEDED',
      'QUOTA_EXCEEDED',
    ]);
    node.clock.advance(DAY);
    expect([await node.check(none), await verdicts(refilled, 3)]).toEqual([
      'QUOTA_EXCEEDED',
      'VALID VALID QUOTA_EXCEEDED',
    ]);
  });

  test('version 1 has its own shapes, and a key with no value cannot be imported', async () => {
    const [key] = keys(1);
    const hash = { value: digest(key, 'base64'), variant: 'sha256_base64' };
    const ratelimit = { limit: 100, refillRate: 3, refillInterval: 1000 };
    await load([
      {
        apiId: 'api_1',
        hash,
        ownerId: 'o1',
        ratelimit,
        remaining: 4,
        refill: { interval: 'monthly', amount: 9 },
      },
    ]);
    expect(await recordOf(key)).toMatchObject({
      external_id: 'o1',
      rate_limit_max: 3,
      budget: { limit: 9, period: 'month' },
    });
    expect(await problemsOf([{ apiId: 'api_1', hash: { ...hash, variant: 'md5' } }])).toEqual([
      expect.stringContaining('variant'),
    ]);
    expect(await problemsOf([listed(undefined)])).toEqual([expect.stringContaining('recoverable')]);
  });

  test('a key with only a role gets no scopes', async () => {
    const [key] = keys(1);
    await load([listed(key, { roles: ['viewer'] })], { accept_losses: 'roles' });
    expect((await recordOf(key)).scopes).toEqual([]);
    expect(await node.check(key, { method: 'GET', path: '/orders' })).toBe('INSUFFICIENT_SCOPE');
  });

  test('a key with no permissions among others gets "*" only by agreement', async () => {
    const file = [listed(foreignKey(), { permissions: ['files.*'] }), listed(foreignKey())];
    expect(await lossesOf(file)).toEqual(['no_permissions']);
    expect(await preview(file, { default_scopes: 'none' })).toMatchObject({
      losses: [],
      sample: [{ scopes: ['files.*'] }, { scopes: [] }],
    });
  });

  test.for([
    ['named_rate_limits', { ratelimits: [limit(5, HOUR, { autoApply: false })] }],
    ['shared_rate_limits', { identity: { externalId: 'x', ratelimits: [limit(5, HOUR)] } }],
    ['scaled_rate_limits', { ratelimits: [limit(5_000_000, HOUR)] }],
    ['extra_credits', { credits: { remaining: 9, refill: { interval: 'daily', amount: 2 } } }],
    ['api_id', { apiId: 'api_2' }],
  ])('the loss %s is named', async ([name, more]) => {
    expect(await lossesOf([listed(foreignKey()), listed(foreignKey(), more)])).toEqual([name]);
  });
});

describe('Laravel Sanctum', () => {
  const row = (id, secret, abilities, model = 'App\\Models\\User') => ({
    id,
    tokenable_type: model,
    tokenable_id: 5,
    token: sha256(secret),
    abilities: JSON.stringify(abilities),
  });

  test('a token works with its id, its hash does not, and a user and a team stay apart', async () => {
    const [users, teams] = keys(2);
    await load([row(11, users, ['orders:read']), row(12, teams, [], 'App\\Models\\Team')]);
    expect([await node.check(`11|${users}`), await node.check(sha256(users))]).toEqual([
      'VALID',
      'NOT_FOUND',
    ]);
    expect(await recordOf(`11|${users}`)).toMatchObject({ scopes: ['orders:read'], external_id: '5' });
    expect(await recordOf(`12|${teams}`)).toMatchObject({ scopes: [], external_id: 'App\\Models\\Team:5' });
  });

  test('an ability never becomes more than it was', async () => {
    const view = await preview([
      row(13, foreignKey(), ['admin', 'self', 'read reports', 'orders:*', 'export']),
    ]);
    expect(view.sample[0].scopes).toEqual(['export']);
    expect(view.losses.map(({ name }) => name)).toEqual(['reserved_permissions', 'unusable_permissions']);
  });
});

describe('Better Auth', () => {
  const row = (key, more?) => ({
    key: digest(key, 'base64url'),
    start: key.slice(0, 6),
    prefix: 'old_',
    referenceId: 'u1',
    enabled: 1,
    rateLimitEnabled: 1,
    rateLimitTimeWindow: DAY,
    rateLimitMax: 10,
    remaining: null,
    ...more,
  });

  test('a window in milliseconds, a limit that is off, permissions and unhashed keys are read', async () => {
    const [daily, unlimited, unhashed] = keys(3);
    const permissions = '{"files":["read","write"]}';
    await load([
      row(daily, { permissions }),
      row(unlimited, { rateLimitEnabled: 0, permissions: '{}' }),
      row(unhashed, { key: unhashed, permissions }),
    ]);
    expect(await recordOf(daily)).toMatchObject({
      rate_limit_max: 10,
      rate_limit_window: '1 day',
      scopes: ['files:read', 'files:write'],
      external_id: 'u1',
    });
    expect(await recordOf(unlimited)).toMatchObject({ rate_limit_max: null, scopes: [] });
    expect([await node.check(unhashed), await node.check(digest(daily, 'base64url'))]).toEqual([
      'VALID',
      'NOT_FOUND',
    ]);
  });

  test('a refill that is due has happened, and one that no budget can follow is a loss', async () => {
    const refill = (refillInterval, ago) => [
      row(foreignKey(), { remaining: 1, refillAmount: 8, refillInterval, lastRefillAt: node.clock.in(-ago) }),
    ];
    const budgetOf = async (file) => (await preview(file)).sample[0].budget;
    expect(await budgetOf(refill(7 * DAY, DAY))).toEqual({ limit: 8, period: 'week', remaining: 1 });
    expect(await budgetOf(refill(7 * DAY, 8 * DAY))).toEqual({ limit: 8, period: 'week', remaining: 8 });
    expect(await budgetOf(refill(HOUR, 0))).toEqual({ limit: 1, period: 'lifetime', remaining: 1 });
    expect(await lossesOf(refill(HOUR, 0))).toEqual(['refills']);
  });

  test('the columns option overrides the source, but choosing what it shows changes nothing', async () => {
    const limitOf = async (columns) => (await preview([row(foreignKey())], { columns })).sample[0];
    expect(await limitOf('rateLimitTimeWindow=rate_limit_window')).toMatchObject({
      rate_limit_window: '1 day',
    });
    expect(await limitOf('rateLimitMax=ignore')).toMatchObject({ rate_limit_max: null });
  });
});

test('Django’s dumpdata is read, without its other models', async () => {
  const [live, revoked] = ['Qw12Er34', 'Ty56Ui78'].map((prefix) => `${prefix}.${foreignKey()}`);
  const object = (key, more?) => ({
    model: 'rest_framework_api_key.apikey',
    pk: key.slice(0, 8),
    fields: {
      prefix: key.slice(0, 8),
      hashed_key: `sha512$$${digest(key, 'hex', 'sha512')}`,
      revoked: false,
      ...more,
    },
  });
  const other = { model: 'auth.user', pk: 1, fields: { username: 'ada' } };
  expect((await load([other, object(live), object(revoked, { revoked: true })])).source).toBe('drf');
  expect([await node.check(live), await node.check(revoked)]).toEqual(['VALID', 'REVOKED']);
});

test('Stratum’s tenants are imported one at a time, and an HMAC is left out only by agreement', async () => {
  const [first, hmac, second] = keys(3);
  const file = csv(
    'tenant_id,key_hash,key_prefix,scopes,hash_version',
    ['north', sha256(first), 'old_', '', 1],
    ['north', sha256(hmac), 'old_', '{read}', 2],
    ['south', sha256(second), 'old_', '{admin}', 1],
  );
  expect(await preview(file, { accept_losses: 'all' })).toMatchObject({
    status: 'invalid',
    problems: [{ line: 4, message: expect.stringContaining('several tenants: "north", "south"') }],
    source_tenants: [
      { id: 'north', rows: 2 },
      { id: 'south', rows: 1 },
    ],
  });
  expect(await problemsOf(file, { source_tenant: 'west' })).toEqual([expect.stringContaining('No row has')]);
  await expect(load(file, { source_tenant: 'north' })).rejects.toThrow('"hmac_keys"');
  const { counts } = await load(file, { source_tenant: 'north', accept_losses: 'hmac_keys' });
  expect(counts).toMatchObject({ new_keys: 1, skipped_rows: 2 });
  expect([(await recordOf(first)).scopes, await node.check(second)]).toEqual([['read'], 'NOT_FOUND']);

  expect(await lossesOf(file, { source_tenant: 'south' })).toEqual(['merged_tenants']);
  const apart = await importerOn(node);
  await apart.load(file, { source_tenant: 'south' });
  expect(await recordOf(second)).toMatchObject({ tenant_id: apart.tenant_id, scopes: ['admin'] });
});

test('the from option names a source that is not recognized, or none', async () => {
  const [key] = keys(1);
  expect(await preview(csv('id,token', [9, sha256(key)]), { from: 'sanctum' })).toMatchObject({
    source: 'sanctum',
    sample: [{ key_prefix: '9|' }],
  });
  expect((await preview([{ keyId: 'k', start: 'old_', key }], { from: 'generic' })).source).toBeNull();
});
