import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { sha256 } from '../../core/base/tokens';
import { lookUpKey } from '../../core/resources/keys/look-up-key';
import { importKeys } from '../../core/workflows/imports/import-keys';
import { sql } from './basics';

/** An upload that arrives in pieces of `size` bytes. */
export const fileOf = (content, size = Infinity) =>
  async function* () {
    const bytes = Buffer.from(content);
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  };

/** A key in another system's format. */
export const foreignKey = () => `old_${randomBytes(18).toString('hex')}`;

export const csv = (...rows) => rows.map((row) => `${[row].flat().join(',')}\n`).join('');

/** Inserts a key with this plaintext and leaves that uncommitted, so an import of it waits. The result ends that. */
export async function holdKey(databaseUrl, plaintext) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  await client.query('BEGIN');
  await client.query(
    `INSERT INTO api_keys (id, bucket_id, prefix, hash, created_by_name, created_at, updated_at)
     VALUES (gen_random_uuid(), gen_random_uuid(), '', $1, '', now(), now())`,
    [sha256(plaintext)],
  );
  return async (ending = 'ROLLBACK') => {
    await client.query(ending);
    await client.end();
  };
}

export async function importWaits(databaseUrl) {
  const waiting = await sql(
    databaseUrl,
    `SELECT FROM pg_stat_activity
     WHERE datname = current_database() AND wait_event = 'transactionid' AND query LIKE '%INSERT INTO api_keys%'`,
  );
  return waiting.length > 0;
}

/** Imports into a tenant of its own on a node from `startNode`. A file that is not text is sent as JSON. */
export async function importerOn(node) {
  const { id: tenant_id } = await node.createTenant();
  const load = (content, options?) =>
    node.run(importKeys, {
      file: fileOf(typeof content === 'string' ? content : JSON.stringify(content)),
      tenant_id,
      ...options,
    });
  const preview = (content, options?) => load(content, { dry_run: true, ...options });
  return {
    tenant_id,
    load,
    preview,
    lossesOf: async (content, options?) => {
      const { losses, problems } = await preview(content, options);
      if (problems.length > 0) throw new Error(problems[0].message);
      return losses.map(({ name }) => name).sort();
    },
    problemsOf: async (content, options?) =>
      (await preview(content, options)).problems.map(({ column, message }) => `${column}: ${message}`),
    recordOf: (key) => node.run(lookUpKey, { key }),
    /** The verdicts on a number of requests, one after another. */
    verdicts: async (key, count, facts?) => {
      const codes = [];
      while (codes.length < count) codes.push(await node.check(key, facts));
      return codes.join(' ');
    },
  };
}
