import { spawn } from 'node:child_process';
import { chmod, readFile, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sql, times } from './support/basics';
import { isAlive, keyward, newDataDir, postgresOf, startServer } from './support/processes';

// These tests create a database and start several servers each, at the time when the rest of the suite starts too.
vi.setConfig({ testTimeout: 180_000 });

const quickLease = { KEYWARD_LEASE: '1s' };

test('Ctrl-C leaves no process and loses no usage, and a restart has everything', async () => {
  const server = await startServer();
  const key = await server.createKey();
  await times(7, () => server.check(key));
  const postgres = await postgresOf(server.env.KEYWARD_DATA_DIR);

  // Under npm the signal arrives twice: from the terminal, and passed on by npm.
  server.child.kill('SIGINT');
  expect((await server.stop('SIGINT')).code).toBe(0);
  expect(await isAlive(postgres.pid)).toBe(false);

  const again = await startServer(server.env);
  expect(await sql(postgres.url, 'SELECT count::int FROM usage_counts')).toEqual([{ count: 7 }]);
  expect(await again.check(key)).toBe(200);
  for (const name of ['secret', 'postgres-password', 'postgres', 'postgres.log']) {
    expect((await stat(path.join(server.env.KEYWARD_DATA_DIR, name))).mode & 0o077).toBe(0);
  }
  for (const line of server.seen.stderr.trim().split('\n')) expect(JSON.parse(line)).toHaveProperty('level');
});

test('an acknowledged create and revoke survive kill -9 of the server, and then of PostgreSQL too', async () => {
  let server = await startServer(quickLease);
  for (const killPostgres of [false, true]) {
    const postgres = await postgresOf(server.env.KEYWARD_DATA_DIR);
    const [kept, revoked] = await times(2, () => server.createKey());
    await server.api(`DELETE /api-keys/${revoked.id}`);
    await server.stop('SIGKILL');
    if (killPostgres) process.kill(postgres.pid, 'SIGKILL');

    server = await startServer(server.env);
    expect([await server.check(kept), await server.check(revoked)]).toEqual([200, 401]);
    const events = await sql(
      postgres.url,
      'SELECT action FROM audit_events WHERE target_id = $1 ORDER BY id',
      [revoked.id],
    );
    expect(events).toEqual([{ action: 'key.created' }, { action: 'key.revoked' }]);
  }
});

test('a PostgreSQL that outlived its server is stopped by the next one', async () => {
  const server = await startServer();
  const survivor = await postgresOf(server.env.KEYWARD_DATA_DIR);
  await server.stop('SIGKILL');
  expect(await isAlive(survivor.pid)).toBe(true);
  await (await startServer(server.env)).stop();
  expect(await isAlive(survivor.pid)).toBe(false);
});

test('a running server brings back a PostgreSQL that was killed', async () => {
  const server = await startServer(quickLease);
  const key = await server.createKey();
  const { pid } = await postgresOf(server.env.KEYWARD_DATA_DIR);
  process.kill(pid, 'SIGKILL');
  await expect.poll(async () => (await postgresOf(server.env.KEYWARD_DATA_DIR))?.pid ?? pid).not.toBe(pid);
  await expect.poll(() => server.check(key)).toBe(200);
});

test('a stale pid that now belongs to another program is neither trusted nor signalled', async () => {
  const server = await startServer();
  const pidFile = path.join(server.env.KEYWARD_DATA_DIR, 'postgres/postmaster.pid');
  const content = await readFile(pidFile, 'utf8');
  await server.stop();
  const bystander = spawn('sleep', ['60']);
  onTestFinished(() => void bystander.kill());
  await writeFile(pidFile, content.replace(/^\d+/, String(bystander.pid)));

  expect((await server.cli(['keys', 'list'])).code).toBe(0);
  expect(await isAlive(bystander.pid)).toBe(true);
});

test('a taken port, a data folder in use, a bad setting and a missing database each get one line', async () => {
  const server = await startServer();
  const failure = async (settings) => {
    const { code, stderr } = await keyward(['serve'], { ...server.env, ...settings });
    expect(code).toBe(1);
    expect(stderr.trim().split('\n')).toHaveLength(1);
    return stderr;
  };
  expect(await failure({ PORT: String(server.port) })).toContain(`Port ${server.port} is already in use`);
  expect(await failure({ KEYWARD_GATEWAY_PORT: String(server.port) })).toContain('set KEYWARD_GATEWAY_PORT');
  expect(await failure({})).toContain('is in use by another Keyward server');
  expect(await failure({ KEYWARD_LEASE: 'soon' })).toContain('KEYWARD_LEASE is not valid');
  expect(await failure({ KEYWARD_DATA_DIR: path.join(server.env.KEYWARD_DATA_DIR, 'secret') })).toContain(
    'Cannot use the data folder',
  );
  const { url } = await postgresOf(server.env.KEYWARD_DATA_DIR);
  expect(await failure({ DATABASE_URL: url.replace(/postgres$/, 'missing') })).toContain(
    '"missing" does not exist',
  );
  expect((await server.call('GET /readyz')).status).toBe(200);
});

test('a value in .env that a "#" cuts short gets a warning, even if what is left is not valid', async () => {
  const dataDir = await newDataDir();
  await writeFile(
    path.join(dataDir, '../.env'),
    'KEYWARD_MASTER_KEY=abcdefghijklmnop#def\nKEYWARD_SECRET=abc#def\n',
  );
  const { stderr } = await keyward(['serve'], { KEYWARD_DATA_DIR: dataDir });
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringMatching(/^Warning: .env, line 1: KEYWARD_MASTER_KEY is cut short.*quotes/),
    expect.stringMatching(/^Warning: .env, line 2: KEYWARD_SECRET is cut short/),
    expect.stringContaining('KEYWARD_SECRET is not valid'),
  ]);
  expect(stderr).not.toMatch(/abc|def/);
});

test('commands that start together on a new folder share one PostgreSQL, and the last stops it', async () => {
  const env = { KEYWARD_DATA_DIR: await newDataDir() };
  const results = await times(3, () => keyward(['keys', 'create'], env));
  expect(results.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(await postgresOf(env.KEYWARD_DATA_DIR)).toBeNull();
  expect(JSON.parse((await keyward(['keys', 'list', '--json'], env)).stdout)).toHaveLength(3);
});

test.runIf(process.getuid() === 0)(
  'as root without user namespaces, a folder that nobody else can reach is explained',
  async () => {
    const dataDir = await newDataDir();
    const bin = path.dirname(dataDir);
    await writeFile(path.join(bin, 'unshare'), '#!/bin/sh\nexit 1\n');
    await chmod(path.join(bin, 'unshare'), 0o755);
    const { code, stderr } = await keyward(['keys', 'list'], {
      KEYWARD_DATA_DIR: dataDir,
      PATH: `${bin}:${process.env.PATH}`,
    });
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining('Run Keyward as an ordinary user, or set DATABASE_URL'),
    ]);
  },
);
