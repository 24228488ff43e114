import { expect, test } from 'vitest';
import { UNKNOWN_ID } from './support/basics';
import { createDatabase } from './support/database';
import { keyward, newDataDir } from './support/processes';

const env = { DATABASE_URL: await createDatabase(), KEYWARD_DATA_DIR: await newDataDir() };
const cli = (line, input?) => keyward(line.split(' '), env, input);
const json = async (line) => JSON.parse((await cli(`${line} --json`)).stdout);

test('with no server running, a user and their key are created, listed and revoked', async () => {
  const user = await json('users create --email Ada@example.test');
  expect(user).toMatchObject({
    email: 'ada@example.test',
    role: 'customer',
    password_link: { url: expect.stringContaining('/set-password?token=') },
  });
  const key = await json(
    'keys create --user ADA@example.test --name Production --scopes users:read,orders:write --expires 2099-03-01',
  );
  expect(key).toMatchObject({
    user_id: user.id,
    scopes: ['users:read', 'orders:write'],
    expires_at: '2099-03-01T00:00:00.000Z',
  });

  const list = await cli(`keys list --user ${user.id}`);
  expect(list.stdout).toMatch(new RegExp(`${key.id} +${key.key_prefix} +active .*Production`));
  expect(await cli(`keys revoke ${key.id}`)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Revoked Production'),
    stderr: '',
  });
  expect(await cli(`keys revoke ${key.id}`)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('already revoked'),
  });
});

test('a key is rotated by its id, and a leaked one is revoked by the key itself', async () => {
  const old = await json('keys create --name Leaky --rate-limit 1,000');
  const next = await json(`keys rotate ${old.id} --grace-period 1h --expires 2099-03-01`);
  expect(next).toMatchObject({ name: 'Leaky', rate_limit_max: 1000, expires_at: '2099-03-01T00:00:00.000Z' });
  const revoked = await json(`keys revoke ${old.plaintext_key}`);
  expect(revoked).toMatchObject({ id: old.id, status: 'revoked', grace_ends_at: expect.any(String) });
});

test('with no flags it creates a service key in the default tenant, and names cannot inject terminal escapes', async () => {
  const { stdout } = await cli('keys create --name \u001b[2Jwiped');
  expect(stdout).toMatch(
    /Owner +service key \(Default\)\nScopes +\*\nExpires +never\nKey +ak_[0-9a-f]{64}\n/,
  );
  expect(stdout).not.toContain('\u001b');
});

test.each([
  ['keys --help', 0, ''],
  ['keys explode', 2, 'keyward: unknown command'],
  ['keys create --nme x --json', 2, '{"error":{"code":"VALIDATION_ERROR","message":"unknown option'],
  ['keys revoke ak_123456789', 1, 'keys list --search'],
  ['keys create --expires soon', 2, '--expires: Expected a date'],
  ['keys create --user nobody@example.test', 1, 'User nobody@example.test not found'],
  [`keys revoke ${UNKNOWN_ID} --json`, 1, '{"error":{"code":"NOT_FOUND"'],
  ['users create --email weak@example.test --password-stdin', 2, 'at least 10 characters'],
])('`keyward %s` exits with %i', async (line, code, complaint) => {
  expect(await cli(line, 'short')).toMatchObject({ code, stderr: expect.stringContaining(complaint) });
});

test('production mode does not start without a long master key', async () => {
  const onFreePorts = { ...env, PORT: '0', KEYWARD_GATEWAY_PORT: '0' };
  expect(await keyward(['serve', '--env', 'production'], onFreePorts)).toMatchObject({
    code: 1,
    stdout: 'Error: In production mode, the environment variable MEILI_MASTER_KEY is mandatory\n',
  });
  expect(
    await keyward(['serve'], { ...onFreePorts, MEILI_ENV: 'production', MEILI_MASTER_KEY: 'short' }),
  ).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('at least 16 bytes'),
  });
});

test('an API’s settings and routes are edited, and its routes imported after a preview', async () => {
  await cli(
    'apis create --slug shop --upstream-url http://127.0.0.1:1 --header X-Token:secret --key-sources basic,query:key --meter tokens --reserve 2,000 --refund errors --strict-routes --routes [{"path":"/old"}]',
  );
  expect(await json('apis update shop --no-strict-routes')).toMatchObject({
    upstream_header_names: ['X-Token'],
    key_sources: ['basic', 'query:key'],
    meter: 'tokens',
    reserve: 2000,
    refund: 'errors',
    strict_routes: false,
    routes: [{ path: '/old' }],
  });
  expect((await cli('apis routes add shop post /search --scopes read --cost 5')).stdout).toBe(
    'Added POST /search (needs read, 5 units).\n',
  );
  expect((await cli('apis routes remove shop /old')).stdout).toBe('Removed /old (default scope).\n');

  const document = 'openapi: 3.1.0\npaths: {/search: {post: {security: []}}}';
  expect((await cli('apis import shop - --dry-run', document)).stdout).toMatch(
    /^~ +POST \/search +public \(was: needs read, 5 units\)\n.*Nothing was changed.*become public/s,
  );
  expect(
    await cli('apis update shop --routes -', '[{"path": "/a"}, {"path": "/b", "cost": -1}]'),
  ).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--routes: Route 2, cost: Expected a whole number'),
  });
});
