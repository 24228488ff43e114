import { randomBytes } from 'node:crypto';
import { mkdtemp } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import pg from 'pg';

export const silentLog = { debug() {}, info() {}, warn() {}, error() {} };

export const PASSWORD = 'correct horse battery';

export const UNKNOWN_ID = '11111111-2222-4333-8444-555555555555';

export const unique = (word) => `${word}-${randomBytes(4).toString('hex')}`;

export const uniqueEmail = (word = 'user') => `${unique(word)}@example.test`;

export const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

/** How often each value occurs. */
export function tally(values) {
  const counts = {};
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1;
  return counts;
}

/** `mkdtemp` makes a 0700 folder, and this one has a space in its name: both have tripped PostgreSQL. */
export const scratchFolder = () => mkdtemp(path.join(os.tmpdir(), 'keyward test-'));

const cleanups = [];

/** Runs `step` when the test file is done, last registered first. */
export function afterFile(step) {
  cleanups.push(step);
}

export async function cleanUp() {
  while (cleanups.length > 0) await cleanups.pop()();
}

export function withDatabaseName(url, name) {
  return Object.assign(new URL(url), { pathname: `/${name}` }).href;
}

export async function sql(url, text, values?) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** Every row of every table, as text. */
export async function everythingStored(url) {
  const tables = await sql(url, `SELECT tablename FROM pg_tables WHERE schemaname = 'public'`);
  const union = tables
    .map(({ tablename }) => `SELECT t::text AS row FROM "${tablename}" t`)
    .join(' UNION ALL ');
  return (await sql(url, union)).map(({ row }) => row).join('\n');
}
