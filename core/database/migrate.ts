import { randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import type pg from 'pg';
import { conflict } from '../errors';
import { sha256 } from '../tokens';
import { openSession } from './connect';

/** The lock that `prisma migrate` takes, so that the two never run at once. */
const MIGRATION_LOCK = 72707369;
const OLDEST_POSTGRES = 15;

interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

/**
 * Applies the pending migrations in `folder`, all or none, and returns their names. They are recorded as
 * `prisma migrate deploy` would record them, but without its native engine, which is a separate download.
 */
export async function migrate(databaseUrl: string, folder: string): Promise<string[]> {
  const migrations = await readMigrations(folder);
  const client = await openSession({ connectionString: databaseUrl });
  try {
    await assertSupported(client);
    await client.query('BEGIN');
    await client.query('SELECT pg_advisory_xact_lock($1)', [MIGRATION_LOCK]);
    const pending = await pendingOf(client, migrations);
    for (const { name, sql, checksum } of pending) {
      await client.query(sql);
      await client.query(
        `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
         VALUES ($1, $2, $3, clock_timestamp(), 1)`,
        [randomUUID(), checksum, name],
      );
    }
    await client.query('COMMIT');
    return pending.map(({ name }) => name);
  } finally {
    await client.end();
  }
}

async function readMigrations(folder: string): Promise<Migration[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  return Promise.all(
    names.sort().map(async (name) => {
      const text = await readFile(path.join(folder, name, 'migration.sql'), 'utf8');
      const sql = text.replaceAll('\r\n', '\n');
      return { name, sql, checksum: sha256(sql) };
    }),
  );
}

async function assertSupported(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ major: number; encoding: string }>(
    `SELECT current_setting('server_version_num')::int / 10000 AS major,
            current_setting('server_encoding') AS encoding`,
  );
  for (const { major, encoding } of rows) {
    if (major < OLDEST_POSTGRES)
      throw conflict(`Keyward needs PostgreSQL ${OLDEST_POSTGRES} or later, not ${major}.`);
    if (encoding !== 'UTF8')
      throw conflict(`Keyward needs a database with the encoding UTF8, not ${encoding}.`);
  }
}

async function pendingOf(client: pg.Client, migrations: Migration[]): Promise<Migration[]> {
  await client.query(`
    CREATE TABLE IF NOT EXISTS _prisma_migrations (
      id varchar(36) PRIMARY KEY,
      checksum varchar(64) NOT NULL,
      finished_at timestamptz,
      migration_name varchar(255) NOT NULL,
      logs text,
      rolled_back_at timestamptz,
      started_at timestamptz NOT NULL DEFAULT now(),
      applied_steps_count integer NOT NULL DEFAULT 0
    )`);
  const { rows: applied } = await client.query<{ name: string; checksum: string }>(
    `SELECT migration_name AS name, checksum FROM _prisma_migrations
     WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL`,
  );
  for (const { name, checksum } of applied) {
    const known = migrations.find((migration) => migration.name === name);
    if (!known)
      throw conflict(
        `The database is newer than this program (it has the migration ${name}). Upgrade Keyward.`,
      );
    if (known.checksum !== checksum)
      throw conflict(`The migration ${name} was edited after this database applied it.`);
  }
  return migrations.filter(({ name }) => !applied.some((row) => row.name === name));
}
