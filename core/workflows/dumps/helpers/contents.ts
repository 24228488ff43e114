import type pg from 'pg';
import { describeActor } from '@/core/operations/actor';
import { quoted, type Table } from './catalog';

/**
 * Tables that fill up simply because an instance is running and refusing requests, and so do not count as
 * data.
 */
const ACTIVITY_TABLES = [
  'api_counts',
  'api_owner_counts',
  'audit_events',
  'key_addresses',
  'logged_requests',
  'master_key',
  'pending_api_counts',
  'pending_api_owners',
  'pending_counts',
  'pending_last_uses',
  'throttles',
  'usage_counts',
  'usage_days',
  'usage_totals',
  'usage_writers',
];

/**
 * Conditions for the tables in which only some rows count as data. The default tenant and Meilisearch's two
 * default keys are created automatically.
 */
const USER_DATA_CONDITIONS: Partial<Record<string, string>> = {
  tenants: 'NOT is_default',
  api_keys: `uid IS NULL OR created_by_name <> '${describeActor({ type: 'system' }).name}'`,
  imports: `status = 'completed'`,
};

/** Returns the tables that contain data that someone created. An instance with no such tables is empty. */
export async function tablesInUse(client: pg.Client, tables: Table[]): Promise<string[]> {
  const used: string[] = [];
  for (const { name } of tables.filter((table) => !ACTIVITY_TABLES.includes(table.name))) {
    const { rowCount } = await client.query(
      `SELECT FROM ${quoted(name)} WHERE ${USER_DATA_CONDITIONS[name] ?? 'true'} LIMIT 1`,
    );
    if (rowCount) used.push(name);
  }
  return used;
}
