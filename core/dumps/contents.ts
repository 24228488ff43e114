import type pg from 'pg';
import { describeActor } from '../access/actor';
import { quoted, type Table } from './catalog';

/** The rows that count, in the tables that an instance fills by merely being started. Elsewhere, every row does. */
const PUT_THERE: Partial<Record<string, string>> = {
  tenants: 'NOT is_default',
  api_keys: `uid IS NULL OR created_by_name <> '${describeActor({ type: 'system' }).name}'`,
  master_key: 'false',
  audit_events: 'false',
  throttles: 'false',
  usage_writers: 'false',
};

/** The tables that hold something which somebody put there. An instance with none is empty. */
export async function tablesInUse(client: pg.Client, tables: Table[]): Promise<string[]> {
  const used: string[] = [];
  for (const { name } of tables) {
    const { rowCount } = await client.query(
      `SELECT FROM ${quoted(name)} WHERE ${PUT_THERE[name] ?? 'true'} LIMIT 1`,
    );
    if (rowCount) used.push(name);
  }
  return used;
}
