import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '@/core/base/clock';
import { sha256 } from '@/core/base/tokens';
import { csv, foreignKey, importerOn } from '@/test/support/imports';
import { startNode } from '@/test/support/node';

// The records here are samples that were written in each product's shape.
const node = await startNode({ leaseMs: 60_000 });
const { load, preview, lossesOf, problemsOf, recordOf, verdicts } = await importerOn(node);
const keys = (count) => Array.from({ length: count }, foreignKey);

describe('Kong', () => {
  const consumer = (username, key, more?) => ({ username, keyauth_credentials: [{ key }], ...more });
  const deck = (consumers, more?) => ({ _format_version: '3.0', consumers, ...more });
  const perMinute = (minute, more?) => ({ name: 'rate-limiting', config: { minute }, ...more });

  test('a page of the Admin API keeps its consumers and the time that a key has left', async () => {
    const [lasting, brief, over] = keys(3);
    const row = (key, ttl) => ({ key, ttl, created_at: 1_700_000_000, tags: null, consumer: { id: 'c-1' } });
    const view = await load({
      data: [row(lasting, null), row(brief, 120), row(over, 0)],
      next: '/key-auths?offset=x',
    });
    expect(view).toMatchObject({
      source: 'kong',
      key_sources: ['header:apikey', 'query:apikey'],
      losses: [],
    });
    expect(view.warnings[0]).toContain('one page of several');
    expect(await recordOf(lasting)).toMatchObject({ external_id: 'c-1', expires_at: null });
    expect((await recordOf(brief)).expires_at).toBe(node.clock.in(2 * MINUTE));
    expect(await node.check(over)).toBe('EXPIRED');
  });

  test('a decK file keeps rate limits, IP allowlists and terminated consumers, wherever their plugins are', async () => {
    const [plain, own, listed, stopped] = keys(4);
    const view = await load(
      deck(
        [
          consumer('plain', plain, { custom_id: 'cus_1' }),
          consumer('own', own, { plugins: [{ name: 'rate-limiting', config: { second: 5, day: 900 } }] }),
          consumer('listed', listed),
          consumer('stopped', stopped, { plugins: [{ name: 'request-termination' }] }),
          { username: 'keyless' },
        ],
        {
          plugins: [
            perMinute(2),
            perMinute(1, { consumer: 'plain', enabled: false }),
            { name: 'ip-restriction', consumer: 'listed', config: { allow: ['192.0.2.0/24'] } },
          ],
          services: [{ name: 'shop', plugins: [{ name: 'key-auth', config: { key_names: ['X-Token'] } }] }],
        },
      ),
    );
    expect(view).toMatchObject({ key_sources: ['header:x-token', 'query:X-Token'], counts: { new_keys: 4 } });
    expect(await verdicts(plain, 3)).toBe('VALID VALID RATE_LIMITED');
    expect((await recordOf(plain)).external_id).toBe('cus_1');
    expect(await recordOf(own)).toMatchObject({
      rate_limit_max: 5,
      rate_limit_window: '1 second',
      budget: { limit: 900, period: 'day' },
    });
    expect(await node.check(listed, { ip: '198.51.100.1' })).toBe('IP_NOT_ALLOWED');
    expect(await node.check(stopped)).toBe('REVOKED');
  });

  test.for([
    ['acls', { acls: [{ group: 'gold' }] }, {}],
    ['acls', {}, { acls: [{ consumer: 'ada', group: 'gold' }] }],
    ['groups', { groups: [{ name: 'free' }] }, {}],
    ['denied_ips', { plugins: [{ name: 'ip-restriction', config: { deny: ['192.0.2.1'] } }] }, {}],
    ['acl_plugin', {}, { services: [{ routes: [{ plugins: [{ name: 'acl' }] }] }] }],
    ['rate_limiting_plugin', { plugins: [perMinute(5, { route: 'search' })] }, {}],
    ['my_guard_plugin', {}, { plugins: [{ name: 'my-guard' }] }],
    [
      'shared_rate_limits',
      { keyauth_credentials: keys(2).map((key) => ({ key })) },
      { plugins: [perMinute(5)] },
    ],
    [
      'extra_rate_limits',
      { plugins: [{ name: 'rate-limiting-advanced', config: { limit: [5, 9], window_size: [1, 30] } }] },
      {},
    ],
  ])('the loss %s is named', async ([name, own, rest]) => {
    expect(await lossesOf(deck([consumer('ada', foreignKey(), own)], rest))).toEqual([name]);
  });

  test('keys that are listed apart get their consumer’s plugins, and a placeholder is not a key', async () => {
    const [key] = keys(1);
    const lists = [
      ['consumers', [{ username: 'apart', plugins: [{ name: 'request-termination' }] }]],
      ['keyauth_credentials', [{ consumer: 'apart', key }]],
    ];
    const file = (entries) => Object.fromEntries([['_format_version', '3.0'], ...entries]);
    expect((await preview(file(lists))).sample).toMatchObject([{ status: 'revoked', external_id: 'apart' }]);
    expect(await problemsOf(file(lists.toReversed()))).toEqual([expect.stringContaining('come before it')]);
    expect(await problemsOf(deck([consumer('ci', '{vault://env/ci-key}')]))).toEqual([
      expect.stringContaining('placeholder'),
    ]);
  });
});

describe('AWS API Gateway', () => {
  const item = (value, more?) => ({ id: 'a1', value, name: 'Till', enabled: true, stageKeys: [], ...more });

  test('its JSON imports with no option, and a long name is shortened', async () => {
    const [live, off] = keys(2);
    const items = [
      item(live, { name: 'long name '.repeat(20), tags: { team: 'a' } }),
      item(off, { enabled: false }),
    ];
    expect((await load({ items })).warnings.join()).toContain('Shortened the names of 1 key');
    expect([await node.check(live), await node.check(off)]).toEqual(['VALID', 'REVOKED']);
    expect((await recordOf(live)).metadata).toEqual({ team: 'a' });
    expect(await problemsOf({ items: [item(undefined)] })).toEqual([
      expect.stringContaining('--include-values'),
    ]);
  });

  test('usage plans and stages are losses', async () => {
    expect(await lossesOf(csv('Name,Key,UsagePlanIds', ['Till', foreignKey(), 'u7']))).toEqual([
      'usage_plan_ids',
    ]);
    expect(await lossesOf(csv('Name,Key,UsagePlanIds', ['Till', foreignKey(), '']))).toEqual([]);
    expect(await lossesOf({ items: [item(foreignKey(), { stageKeys: ['api/prod'] })] })).toEqual([
      'stage_keys',
    ]);
  });
});

describe('Tyk', () => {
  const right = (more?) => ({
    x9: { api_id: 'x9', api_name: 'Order history', versions: ['Default'], ...more },
  });
  const session = (key, more?) => ({
    key,
    org_id: 'o',
    rate: 2,
    per: 30,
    quota_max: -1,
    access_rights: right(),
    ...more,
  });
  const facts = { api: 'order-history' };

  test('rates, quotas, APIs and inactive sessions carry over', async () => {
    const [rated, inactive, quota, renewed, perApi] = keys(5);
    const daily = { rate: 0, quota_max: 50, quota_remaining: 1, quota_renewal_rate: 86_400 };
    const { key, ...data } = session(perApi, { access_rights: right({ limit: { rate: 1, per: 60 } }) });
    await load([
      session(rated, { quota_max: 500, quota_remaining: 500, quota_renewal_rate: 3600, expires: -1 }),
      session(inactive, { is_inactive: true }),
      session(quota, { ...daily, quota_renews: (node.clock.now() + HOUR) / 1000 }),
      session(renewed, { ...daily, quota_renews: (node.clock.now() - HOUR) / 1000 }),
      { key_id: key, data },
    ]);
    expect(await verdicts(rated, 3, facts)).toBe('VALID VALID RATE_LIMITED');
    expect([await node.check(rated, { api: 'billing' }), await node.check(inactive, facts)]).toEqual([
      'API_NOT_ALLOWED',
      'REVOKED',
    ]);
    expect(await verdicts(quota, 2, facts)).toBe('VALID QUOTA_EXCEEDED');
    expect(await verdicts(renewed, 2, facts)).toBe('VALID VALID');
    expect(await verdicts(perApi, 2, facts)).toBe('VALID RATE_LIMITED');
    node.clock.advance(DAY);
    expect(await verdicts(quota, 2, facts)).toBe('VALID VALID');
  });

  test.for([
    ['apply_policies', { apply_policies: ['p1'] }],
    ['access_rights', { access_rights: {} }],
    ['api_paths', { access_rights: right({ allowed_urls: [{ url: '/a', methods: ['GET'] }] }) }],
    ['api_limits', { access_rights: { ...right({ limit: { rate: 1, per: 60 } }), y: { api_name: 'Y' } } }],
    ['extra_rate_limits', { quota_max: 10, quota_renewal_rate: 3600 }],
  ])('the loss %s is named', async ([name, more]) => {
    expect(await lossesOf([session(foreignKey(), more)])).toEqual([name]);
  });

  test('the id of a session that needs a password or a signature never becomes a key', async () => {
    const [basic, signed] = keys(2);
    const file = [
      session(basic, { basic_auth_data: { password: 'x' } }),
      session(signed, { hmac_enabled: true }),
    ];
    expect((await load(file, { accept_losses: 'other_credentials' })).counts).toMatchObject({
      new_keys: 0,
      skipped_rows: 2,
    });
    for (const hash of ['9f3c01ab', sha256(basic)])
      expect(await problemsOf([session(hash)])).toEqual([expect.stringContaining('MurmurHash')]);
  });
});

describe('LiteLLM', () => {
  const row = (key, more?) => ({
    token: sha256(key),
    key_alias: 'Bot',
    models: [],
    spend: 0,
    permissions: {},
    ...more,
  });

  test('its table’s hashes are hashes, and a blocked or spent key stays refused', async () => {
    const [live, blocked, spent, session] = keys(4);
    await load(
      csv(
        'token,key_name,key_alias,models,permissions,user_id,team_id,blocked,rpm_limit,spend,max_budget',
        [sha256(live), 'sk-...9f2a', 'Bot', '{}', '{}', 'u7', '', '', 1, 0, ''],
        [sha256(blocked), '', '', '{small}', '{}', '', '', 't', '', 0, ''],
        [sha256(spent), '', '', '{all-proxy-models}', '{}', '', '', 'f', '', 10.25, 10],
        [sha256(session), '', '', '{}', '{}', '', 'litellm-dashboard', '', '', 0, ''],
      ),
    );
    expect(await verdicts(live, 2)).toBe('VALID RATE_LIMITED');
    expect(await recordOf(live)).toMatchObject({ name: 'Bot', external_id: 'u7', scopes: ['*'] });
    const others = await Promise.all([blocked, spent, session, sha256(live)].map((key) => node.check(key)));
    expect(others).toEqual(['REVOKED', 'QUOTA_EXCEEDED', 'NOT_FOUND', 'NOT_FOUND']);
  });

  test('each limit that Keyward lacks is a loss, and logging credentials are not stored', async () => {
    const key = foreignKey();
    const metadata = {
      team: 'a',
      model_rpm_limit: { small: 1 },
      logging: [{ callback_vars: { secret: 's' } }],
    };
    const file = {
      keys: [row(key, { models: ['small'], max_budget: 5, tpm_limit: 0, team_id: 't', metadata })],
    };
    expect(await lossesOf(file)).toEqual(['max_budget', 'metadata_limits', 'models', 'team_id', 'tpm_limit']);
    await load(file, { accept_losses: 'all' });
    expect(Object.keys((await recordOf(key)).metadata).sort()).toEqual(['model_rpm_limit', 'team']);
  });
});

test('APIGate’s empty list of scopes allows everything, as it did there', async () => {
  const [open, scoped] = keys(2);
  const row = (key, scopes) => [sha256(key), key.slice(0, 12), 'user_3', scopes, 0, 'gate@example.test'];
  const file = csv(
    'hash,prefix,user_id,scopes,quota_bypass,email',
    row(open, '[]'),
    row(scoped, '"[""read""]"'),
  );
  expect(await load(file)).toMatchObject({ source: 'apigate', counts: { new_owners: 1 } });
  expect(await recordOf(open)).toMatchObject({ scopes: ['*'], external_id: 'user_3' });
  expect((await recordOf(scoped)).scopes).toEqual(['read']);
});
