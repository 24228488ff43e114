import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { MAX_UNITS } from '@/core/checking/limits/budget-periods';
import { lookUpKey } from '@/core/resources/keys/look-up-key';
import { exportKeys } from '@/core/workflows/exports/export-keys';
import { csv, fileOf, foreignKey } from '@/test/support/imports';
import { startNode } from '@/test/support/node';
import { importKeys } from './import-keys';

const [source, node] = [await startNode(), await startNode()];
const importFile = (file, more?) => node.run(importKeys, { file: fileOf(file), ...more });
const imported = (key) => node.run(lookUpKey, { key });

test.for(['a CSV export', 'the JSON of a list'])(
  '%s imports again with its budgets and pauses',
  async (format) => {
    const tenant_id = (await source.createTenant()).id;
    const keys = [
      await source.createKey({ tenant_id, budget: { limit: MAX_UNITS, period: 'week' }, paused: true }),
      await source.createKey({ tenant_id, budget: { limit: 5, period: 'lifetime' } }),
      await source.createKey({ tenant_id, external_id: 'cus_42' }),
    ].reverse();
    const [header, ...rows] = (await text((await source.run(exportKeys, { tenant_id })).body))
      .trim()
      .split('\r\n');
    expect(header).toMatch(/,group_id,external_id,budget_limit,budget_period,paused$/);
    expect(rows[0]).toMatch(/,cus_42,,,false$/);

    const { warnings } = await importFile(
      format.includes('CSV')
        ? csv([header, 'key'], ...rows.map((row, at) => [row, keys[at].plaintext_key]))
        : JSON.stringify(keys),
      { tenant_id: (await node.createTenant()).id },
    );
    expect(warnings.join()).toContain('marks 1 key as paused');
    for (const { plaintext_key, budget, paused, set_by_admin, external_id } of keys)
      expect(await imported(plaintext_key)).toMatchObject({ budget, paused, set_by_admin, external_id });
    const counters = await node.db.apiKey.findMany({ where: { budgetLimit: { not: null } } });
    expect(new Set(counters.map(({ budgetId }) => budgetId)).size).toBe(counters.length);
  },
);

test('a key with no scopes has none after an export and an import', async () => {
  const tenant_id = (await source.createTenant()).id;
  const { id, plaintext_key } = await source.createKey({ tenant_id });
  await source.db.apiKey.update({ where: { id }, data: { scopes: [] } });
  const [header, row] = (await text((await source.run(exportKeys, { tenant_id })).body)).split('\r\n');
  await importFile(csv([header, 'key'], [row, plaintext_key]), { tenant_id: (await node.createTenant()).id });
  expect((await imported(plaintext_key)).scopes).toEqual([]);
});

test('half a budget, or a value that cannot be read, is a bad row', async () => {
  const rows = [
    ['5', '', ''],
    ['', 'day', ''],
    ['0', 'day', ''],
    ['5', 'yearly', ''],
    ['', '', 'perhaps'],
    ['"1,000"', 'Month', 'no'],
  ];
  const file = csv('key,budget_limit,budget_period,paused', ...rows.map((row) => [foreignKey(), ...row]));
  expect((await importFile(file, { dry_run: true })).problems.map(({ column }) => column)).toEqual([
    'budget_limit',
    'budget_period',
    'budget_limit',
    'budget_period',
    'paused',
  ]);
});

test('another system’s budget is dropped only once its loss is accepted', async () => {
  const key = foreignKey();
  const file = JSON.stringify([{ key, budget: { limit: 9.5, currency: 'USD' }, max_budget: 3 }]);
  await expect(importFile(file)).rejects.toThrow('"budget,max_budget"');
  await importFile(file, { accept_losses: 'budget,max_budget' });
  expect((await imported(key)).budget).toBeNull();
});
