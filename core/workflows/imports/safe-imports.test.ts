import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { sha256 } from '@/core/base/tokens';
import { createGroup } from '@/core/resources/groups/create-group';
import { uniqueEmail } from '@/test/support/basics';
import { csv, foreignKey, importerOn } from '@/test/support/imports';
import { startNode } from '@/test/support/node';
import { confirmImport } from './confirm-import';
import { getImport } from './get-import';
import { isOnePage } from './helpers/paging';
import { suspicionsOf } from './helpers/unknown-columns';

const node = await startNode({ leaseMs: 60_000 });
const { tenant_id, load, preview, lossesOf, problemsOf, recordOf } = await importerOn(node);
const withColumns = (header, ...values) => csv(`key,${header}`, [foreignKey(), ...values]);

describe('a column that may switch a key off', () => {
  test('is obeyed if Keyward knows it, whatever the other columns say', async () => {
    const files = [
      withColumns('is_inactive', 'true'),
      withColumns('is_valid,enabled', 'false', 'true'),
      withColumns('is_deleted,is_blocked', '0', 'yes'),
      withColumns('revoked_at,suspended_at', '0', '2024-05-06'),
    ];
    for (const file of files) expect((await preview(file)).sample[0].status, file).toBe('revoked');
  });

  test('refuses the row if it does not, until it is mapped, or unless the key is revoked anyway', async () => {
    const file = withColumns('frozen', 'true');
    expect(await preview(file, { accept_losses: 'all' })).toMatchObject({
      status: 'invalid',
      columns: [{ fate: 'imported' }, { name: 'frozen', fate: 'unclear' }],
    });
    expect((await preview(file, { columns: 'frozen=revoked' })).sample[0].status).toBe('revoked');
    expect(await problemsOf(withColumns('frozen,revoked', 'true', 'true'))).toEqual([]);
  });

  test.for([
    [
      'off',
      {
        isLocked: true,
        archived_on: '2024-01-01',
        'Kill switch': 'on',
        ttl: 60,
        ends_at: '2031-01-01',
        revoked_by: 'ada',
      },
    ],
    [
      'off',
      { approved: false, user_is_active: '0', account_status: 'overdue', phase: 'Suspended', valid: 'no' },
    ],
    [
      'limit',
      { monthly_quota: 500, credits: 0, ip_addresses: ['192.0.2.1'], readOnly: true, roles: ['viewer'] },
    ],
    ['off', { settings: { enabled: false }, flags: ['beta', 'banned'] }],
    ['limit', { usage_limit: 100, uses_left: 0, options: { max_count: 5 } }],
    [
      'off',
      {
        has_access: false,
        'Active (1/0)': 0,
        lockedat: '2024-01-01',
        ACCOUNTSTATUS: 2,
        billing_status: 'unpaid',
      },
    ],
    ['off', { config: '{"auth": {"enabled": false}}', tags: '{beta,banned}', enddate: '2031-01-01' }],
    [
      'limit',
      { dailylimit: 10, req_per_sec: 5, can_write: false, mode: 'read-only', extra: { scopes: ['read'] } },
    ],
    ['window', { frequency: 'daily', rate_limit_reset: 'daily', timewindow: 'day', usage_period: 'day' }],
    [
      undefined,
      { customer_state: 'CA', billing_state: 'Ohio', subscription_status: 'trialing', lock_version: 3 },
    ],
    [
      undefined,
      { credit_card: 'visa', price_per_month: 49, billing_period: 'monthly', cancel_url: '/bye', used: 4 },
    ],
    ['limit', { rate_limit_count: 10, usage_limit_daily: 10, total_credits: 5 }],
    ['hash', { salt: 'abc', hash_version: 2, algorithm: 'hmac-sha256' }],
    [
      undefined,
      { frozen: false, locked_at: 'never', approved: 'yes', account_status: 'Active', quota: -1, models: [] },
    ],
    [
      undefined,
      {
        email_verified: false,
        last_ip: '192.0.2.1',
        request_count: 9,
        plan: 'pro',
        is_test: true,
        office: 'A',
      },
    ],
  ])('the suspicion is %s for %o', ([expected, columns]) => {
    for (const [name, value] of Object.entries(columns))
      expect(suspicionsOf(name)(value), name).toBe(expected);
  });
});

test('a loss must be accepted by name, when previewing or when confirming, and is audited', async () => {
  const key = foreignKey();
  const file = csv('key,monthly_quota,origins,colour', [key, 500, 'a.example', 'red']);
  await expect(load(file, { accept_losses: 'origins' })).rejects.toMatchObject({
    details: [{ field: 'accept_losses', message: expect.stringMatching(/^monthly_quota \(1 key\)/) }],
  });
  const { id, columns } = await preview(file, { accept_losses: 'origins' });
  expect(columns.map(({ fate }) => fate)).toEqual(['imported', 'lost', 'lost', 'ignored']);
  await expect(node.run(confirmImport, { id })).rejects.toThrow('accept_losses');
  expect(await node.check(key)).toBe('NOT_FOUND');

  await node.run(confirmImport, { id, accept_losses: ['monthly_quota'] });
  expect(await node.check(key)).toBe('VALID');
  const event = await node.db.auditEvent.findFirst({ where: { targetId: id } });
  expect(event.after.accepted_losses).toEqual(['monthly_quota', 'origins']);
  expect(await lossesOf(file)).toEqual([]);
});

test('a key column that looks like hashes is refused until it is mapped, or gets a warning if it is named "key"', async () => {
  const [key, hex] = [foreignKey(), randomBytes(32).toString('hex')];
  const file = csv('token', sha256(key));
  expect(await problemsOf(file)).toEqual([
    expect.stringMatching(/looks like a hash.*"token=hash".*"token=key"/),
  ]);
  await load(file, { columns: 'token=hash' });
  expect([await node.check(key), await node.check(sha256(key))]).toEqual(['VALID', 'NOT_FOUND']);
  expect(await problemsOf(csv('token', hex), { columns: 'token=key' })).toEqual([]);
  expect(await problemsOf(csv('token,prefix', [hex, hex.slice(0, 6)]))).toEqual([]);
  expect((await load(csv('key', hex))).warnings[0]).toContain('looks like a hash');
  expect(await problemsOf(csv('hash,salt', [hex, 'pepper']))).toEqual([expect.stringContaining('salted')]);
});

test('a column named "api_key" is taken at its word, unless the file has other signs of hashes', async () => {
  const hex = randomBytes(32).toString('hex');
  const base64 = Buffer.from(hex, 'hex').toString('base64url');
  expect(await problemsOf(csv('api_key,last4,user_id', [hex, hex.slice(-4), 7]))).toEqual([]);
  for (const file of [
    csv('api_key,is_hashed', [hex, true]),
    csv('key,last4', [hex, 'wxyz']),
    csv('key,userId', [base64, 7]),
    csv('key', `\\x${hex}`),
    csv('token', hex, foreignKey()),
  ])
    expect(await problemsOf(file), file).toEqual([expect.stringContaining('looks like a hash')]);
});

test('a hash that names its algorithm never becomes a key', async () => {
  for (const label of ['sha256:', 'sha256$', '{SHA256}']) {
    const key = foreignKey();
    await load(csv('key', label + sha256(key)));
    expect([await node.check(key), await node.check(label + sha256(key))]).toEqual(['VALID', 'NOT_FOUND']);
  }
  for (const hash of [
    `{SSHA}${'a'.repeat(32)}`,
    `$P$${'a'.repeat(31)}`,
    `Zz11Yy22.sha512$$${'a'.repeat(128)}`,
  ])
    expect(await problemsOf(csv('key', hash)), hash).toEqual([expect.stringContaining('No other kind')]);
});

test('a start date matters only if it is ahead, and an empty list of roles only if the key would get "*"', async () => {
  expect(await problemsOf(withColumns('start_date', '2020-01-01'))).toEqual([]);
  expect(await problemsOf(withColumns('valid_from', '2099-01-01'))).toEqual([
    expect.stringContaining('before which'),
  ]);
  expect(await problemsOf(withColumns('roles', '[]'))).toEqual([expect.stringContaining('list is empty')]);
  expect(await problemsOf(withColumns('roles,scopes', '[]', 'read'))).toEqual([]);
  expect((await preview([{ key: foreignKey(), role: [] }])).sample[0].scopes).toEqual([]);
});

test('a key that is also in the tenant column is not shown', async () => {
  const key = foreignKey();
  const report = await preview(csv('key,tenant', [key, key]));
  expect(report.status).toBe('invalid');
  expect(JSON.stringify(report)).not.toContain(key);
});

test('a hand-made file is not taken for an export because of its common column names', async () => {
  const dates = ['2024-01-01', '2024-01-01'];
  for (const file of [
    csv('token,key_alias', [foreignKey(), 'Bot']),
    withColumns('id,enabled,tags,created_date,last_updated_date', 1, true, 'beta', ...dates),
  ])
    expect(await preview(file), file).toMatchObject({ source: null, status: 'ready' });
  const email = uniqueEmail();
  const file = csv('prefix,hashed_key,revoked,expiry_date,user', [
    'old_',
    sha256(foreignKey()),
    0,
    '',
    email,
  ]);
  expect((await preview(file)).sample).toMatchObject([{ owner_email: email, external_id: null }]);
});

test('Unkey’s own table keeps its rate limits and deletions', async () => {
  const row = (deleted) => [sha256(foreignKey()), 'old_', 'ws_1', 10, 3_600_000, deleted];
  const header = 'hash,start,workspace_id,ratelimit_limit,ratelimit_duration,deleted_at_m';
  expect(await preview(csv(header, row(''), row(1_700_000_000_000)))).toMatchObject({
    losses: [],
    sample: [{ status: 'active', rate_limit_max: 10, rate_limit_window: '1 hour' }, { status: 'revoked' }],
  });
});

test('a column that may be a rate limit’s window is not skipped, and an id that was rounded is refused', async () => {
  expect(await problemsOf(withColumns('rate_limit,interval', 10, '1 day'))).toEqual([
    expect.stringContaining('window'),
  ]);
  expect(await problemsOf(withColumns('interval', '1 day'))).toEqual([]);
  expect(await problemsOf(withColumns('external_id', '1.23457E+17'))).toEqual([
    expect.stringContaining('rounded'),
  ]);
  expect((await preview(withColumns('external_id,active', '5.0', '0.0'))).sample).toMatchObject([
    { external_id: '5', status: 'revoked' },
  ]);
});

test('an empty list allows nothing, and a blank cell allows everything', async () => {
  const { sample } = await preview(
    csv('key,scopes', ...['[]', '{}', ''].map((cell) => [foreignKey(), cell])),
  );
  expect(sample.map(({ scopes }) => scopes)).toEqual([[], [], ['*']]);
});

test('any file keeps its tenants apart, and its organizations if a key can manage them', async () => {
  const rows = (scopes) => ['a', 'b'].map((name) => [foreignKey(), name, scopes]);
  expect(await problemsOf(csv('key,tenant_id,scopes', ...rows('read')))).toEqual([
    expect.stringContaining('several tenants'),
  ]);
  expect(await lossesOf(csv('key,org_id,scopes', ...rows('admin')))).toEqual(['merged_organizations']);
  const inOneProject = rows('admin').map((row) => ['shop', ...row]);
  expect(await lossesOf(csv('project,key,org_id,scopes', ...inOneProject))).toEqual(['merged_organizations']);
  expect(await lossesOf(csv('key,org_id,scopes', ...rows('read')))).toEqual([]);
});

describe('owners by external id', () => {
  test('are the tenant’s own users and groups, or new customers', async () => {
    const group = await node.run(createGroup, { tenant_id, name: 'Team', external_id: 'team_1' });
    const user = await node.createUser({ tenant_id, external_id: 'user_1' });
    const stranger = await node.createUser({ external_id: '42' });
    const rows = ['team_1', 'user_1', 42, '42'].map((external_id) => ({ key: foreignKey(), external_id }));
    expect((await load(rows)).counts.new_owners).toBe(1);
    const [teams, users, first, second] = await Promise.all(rows.map(({ key }) => recordOf(key)));
    expect([teams.group_id, teams.user_id, users.user_id]).toEqual([group.id, null, user.id]);
    expect(first).toMatchObject({ user_id: second.user_id, external_id: '42', tenant_id });
    expect(first.user_id).not.toBe(stranger.id);
  });

  test('get a warning if the file has an email that they lack', async () => {
    await load(withColumns('external_id', 'no_email'));
    const { warnings } = await preview(withColumns('external_id,email', 'no_email', uniqueEmail()));
    expect(warnings).toContainEqual(expect.stringContaining('email is not stored'));
  });

  test('are never merged with another owner', async () => {
    const [one, other] = [uniqueEmail(), uniqueEmail()];
    const file = (...rows) => csv('key,email,external_id', ...rows.map((row) => [foreignKey(), ...row]));
    expect(await problemsOf(file([one, 'a'], [one, 'b']))).toEqual([
      expect.stringContaining('another external id'),
    ]);
    expect(await problemsOf(file([one, 'a'], [other, 'a']))).toEqual([
      expect.stringContaining('different owners'),
    ]);
  });
});

test.for([
  [true, { next: '/keys?offset=2' }],
  [true, { position: 'abc' }],
  [true, { pagination: { hasMore: true } }],
  [true, { total_count: 3, total_pages: 2 }],
  [true, { links: { next: 'https://example.test/2' } }],
  [false, { next: null, total: 2 }],
  [false, { meta: { requestId: 'r' } }],
])('a list of two is one page of several: %s, with %o', ([expected, fields]) => {
  expect(isOnePage(fields, 2)).toBe(expected);
});

test('a report as release 0.1.0 stored it can be read', async () => {
  const { id } = await load(csv('key', foreignKey()));
  const report = {
    format: 'csv',
    encoding: 'utf-8',
    columns: [{ name: 'key', field: 'key' }],
    counts: { rows: 1, new_keys: 1, existing_keys: 0, repeated_rows: 0, bad_rows: 0, new_owners: 0 },
    warnings: [],
    readingWarnings: [],
    problems: [],
    sample: [
      {
        line: 2,
        key_prefix: 'old_',
        name: null,
        owner_email: null,
        scopes: ['*'],
        expires_at: null,
        status: 'active',
      },
    ],
  };
  await node.db.import.update({ where: { id }, data: { report } });
  expect(await node.run(getImport, { id })).toMatchObject({
    source: null,
    losses: [],
    columns: [{ fate: 'imported' }],
  });
});
