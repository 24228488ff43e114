import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { sha256 } from '../core/base/tokens';
import { sql } from './support/basics';
import { createDatabase } from './support/database';
import { csv, foreignKey, holdKey, importWaits } from './support/imports';
import { keyward, newDataDir, spawnKeyward } from './support/processes';

const env = { DATABASE_URL: await createDatabase(), KEYWARD_DATA_DIR: await newDataDir() };

const stored = async () =>
  (
    await sql(
      env.DATABASE_URL,
      `SELECT (SELECT count(*) FROM api_keys)::int AS keys, (SELECT count(*) FROM users)::int AS users,
              (SELECT count(*) FROM audit_events WHERE action = 'keys.imported')::int AS events`,
    )
  )[0];

test('a bad row is reported with the flag that fixes it, and a dry run changes nothing', async () => {
  const key = foreignKey();
  const file = csv('key;expires', `${key};03/04/2099`);
  const refused = await keyward(['import', '-'], env, file);
  expect(refused).toMatchObject({ code: 2, stdout: '' });
  expect(refused.stderr).toMatch(/^line 2, expires_at: "03\/04\/2099" could be .* Set --date-order to/);

  const { code, stdout } = await keyward(['import', '-', '--dry-run', '--date-order', 'mdy'], env, file);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/2099-03-04.*Would import 1 key\./s)]);
  expect(stdout + refused.stderr).not.toContain(key);
  expect(await stored()).toEqual({ keys: 0, users: 0, events: 0 });
  expect(await sql(env.DATABASE_URL, 'SELECT FROM imports')).toEqual([]);
});

test('a preview names the source, the limits and the losses, and an import needs the flag that accepts them', async () => {
  const file = csv('token,key_alias,rpm_limit,models', [sha256(foreignKey()), 'Bot', 5, '{small}']);
  const [dry, refused] = await Promise.all(
    [['--dry-run'], []].map((flags) => keyward(['import', '-', ...flags], env, file)),
  );
  expect(dry.stdout).toMatch(
    /LiteLLM.*token +hash.*models +\(lost\).*5 per minute.*--accept-losses models.*bearer/s,
  );
  expect(refused).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^models \(1 key\).*--accept-losses to "models"/s),
  });
  expect(await sql(env.DATABASE_URL, 'SELECT FROM imports')).toEqual([]);
});

test('kill -9 in mid-import leaves nothing, and the same command then imports all', async () => {
  const keys = Array.from({ length: 2001 }, foreignKey);
  const file = path.join(path.dirname(env.KEYWARD_DATA_DIR), 'keys.csv');
  await writeFile(
    file,
    csv('key,email', ...keys.map((key, index) => [key, `user${index % 50}@example.test`])),
  );

  // With the last key held, the import stands still once it has inserted the other 2,000 and their owners.
  const release = await holdKey(env.DATABASE_URL, keys.at(-1));
  const { child, exited } = spawnKeyward(['import', file], env);
  await expect.poll(() => importWaits(env.DATABASE_URL), { timeout: 40_000 }).toBe(true);
  child.kill('SIGKILL');
  await exited;
  await release();
  await expect.poll(() => importWaits(env.DATABASE_URL)).toBe(false);
  expect(await stored()).toEqual({ keys: 0, users: 0, events: 0 });

  const again = await keyward(['import', file, '--json'], env);
  expect(JSON.parse(again.stdout)).toMatchObject({ status: 'completed', file_name: 'keys.csv' });
  expect(await stored()).toEqual({ keys: 2001, users: 50, events: 1 });
});
