import { randomUUID } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { expect, test } from 'vitest';
import { sha256 } from '@/core/base/tokens';
import { deriveKey } from '@/core/checking/meilisearch/derived-key';
import { adoptMasterKey } from '@/core/resources/meilisearch/adopt-master-key';
import { listDerivedKeys } from '@/core/resources/meilisearch/list-derived-keys';
import { unique } from '@/test/support/basics';
import { fileOf } from '@/test/support/imports';
import { outcome, startNode } from '@/test/support/node';
import { getImport } from './get-import';
import { importKeys } from './import-keys';

const node = await startNode({ masterKey: 'MASTER_KEY' });
const importFile = (content) => node.run(importKeys, { file: fileOf(content) });

const uid = '4bc0887a-0e41-4f3b-935d-0c451dcee9c8';
const value = 'd9e776b8412f1db6974c9a5556b961c3559440b6588216f4ea5d9ed49f7c8f3c';
const key = {
  uid,
  name: 'Search',
  actions: ['search'],
  indexes: ['books*'],
  expires_at: null,
  created_at: '2024-05-06T07:08:09.123456789Z',
};

async function dumpOf(files) {
  const archive = pack();
  for (const [name, text] of Object.entries(files)) archive.entry({ name }, text);
  archive.finalize();
  return gzipSync(await buffer(archive));
}

test('a dump’s keys keep their values, and a key that was deleted in Keyward stays deleted', async () => {
  const dump = await dumpOf({
    'indexes/books/documents.jsonl': '{"key": "not one of its keys"}\n'.repeat(10_000),
    './keys.jsonl': `${JSON.stringify(key)}\n`,
    'metadata.json': '{"dumpVersion": "V6"}',
  });
  const imported = await importFile(dump);
  expect(imported).toMatchObject({ format: 'meilisearch', counts: { rows: 1, new_keys: 1 } });
  const where = { hash: sha256(value) };
  expect(await node.db.apiKey.findUnique({ where })).toMatchObject({
    uid,
    tenantId: null,
    scopes: [],
    actions: ['search'],
    indexes: ['books*'],
  });
  const asAdmin = node.as((await node.signedIn({ role: 'admin' })).actor);
  expect(await outcome(asAdmin(getImport, { id: imported.id }))).toBe('NOT_FOUND');

  const deletedAt = node.clock.in(0);
  await node.db.apiKey.update({
    where,
    data: { hash: unique('gone'), revokedAt: deletedAt, releasedAt: deletedAt },
  });
  expect((await importFile(dump)).counts).toMatchObject({ new_keys: 0, existing_keys: 1 });
});

test('a list of its keys shows a different master key, and another archive is refused', async () => {
  const list = JSON.stringify({
    results: [
      { ...key, key: value },
      { ...key, uid: randomUUID(), key: value },
    ],
  });
  await expect(importFile(list)).rejects.toThrow(/1 bad row.*a different master key/);
  await expect(importFile(await dumpOf({ 'notes.txt': 'x' }))).rejects.toThrow('no keys.jsonl');
});

const dumpWith = (...keys) => dumpOf({ 'keys.jsonl': keys.map((it) => JSON.stringify(it)).join('\n') });
const keyWith = (fields) => ({ ...key, uid: randomUUID(), ...fields });
const stored = ({ uid }) => node.db.apiKey.findFirst({ where: { uid } });

test('keys beyond Keyward’s usual limits are imported, and shortened text is reported by uid', async () => {
  const indexes = Array.from({ length: 1500 }, (_, at) => `shop_${at}`);
  const keys = [
    keyWith({ name: 'n'.repeat(98) + '🔑🔑', description: `${'word '.repeat(90)}${value}` }),
    keyWith({ name: 'NULL', description: '-', indexes, expires_at: '9999-12-31T23:59:59-05:00' }),
  ];
  const { warnings } = await importFile(await dumpWith(...keys));
  expect(warnings.filter((it) => it.includes(keys[0].uid) && !it.includes(keys[1].uid))).toEqual([
    expect.stringContaining('name to 100'),
    expect.stringContaining('description to 500'),
  ]);
  expect(await stored(keys[0])).toMatchObject({
    name: `${'n'.repeat(98)}…`,
    description: `${'word '.repeat(90)}…`,
  });
  expect(await stored(keys[1])).toMatchObject({
    name: 'NULL',
    description: '-',
    indexes,
    expiresAt: new Date('9999-12-31T23:59:59.999Z'),
  });
});

test('a problem names its key’s uid', async () => {
  const bad = [keyWith({ actions: ['teleport'] }), keyWith({ key: value }), keyWith({ name: `ak_${value}` })];
  const problems = await importFile(JSON.stringify({ results: bad })).catch(({ details }) => details);
  expect(problems.map(({ message }) => /uid is (.*)\.$/.exec(message)[1]).sort()).toEqual(
    bad.map((it) => it.uid).sort(),
  );
});

test('the keys of Meilisearch 0.27 are refused with the cause, whichever columns are ignored', async () => {
  const old = { description: 'Search', actions: ['search'], indexes: ['*'] };
  const list = JSON.stringify({ results: [{ ...old, key: `Ab3dEf6h${value}` }] });
  const dump = await dumpOf({ keys: JSON.stringify({ ...old, id: [...Buffer.from('Ab3dEf6h')] }) });
  for (const [content, columns] of [[dump], [list], [list, 'actions=scopes, indexes=ignore']])
    await expect(node.run(importKeys, { file: fileOf(content), columns })).rejects.toThrow(
      'Meilisearch 0.25 to 0.27',
    );
});

test('imported default keys replace Keyward’s, but one that has been used keeps working', async () => {
  const fresh = await startNode({ masterKey: 'MASTER_KEY' });
  await fresh.as({ type: 'system' })(adoptMasterKey);
  const list = async () => (await fresh.run(listDerivedKeys)).results;
  const [search, admin] = await list();
  const check = (it) =>
    fresh.check(deriveKey('MASTER_KEY', it.uid).plaintext, { needs: { actions: [], indexes: [] } });
  await check(search);
  await fresh.runtime.usage.flush();

  const keys = [search, admin].map(({ name }) => keyWith({ name }));
  const dump = await dumpWith(...keys);
  for (let round = 0; round < 2; round++) await fresh.run(importKeys, { file: fileOf(dump) });
  expect(Object.fromEntries((await list()).map((it) => [it.uid, it.name]))).toEqual({
    [keys[0].uid]: 'Default Search API Key',
    [keys[1].uid]: 'Default Admin API Key',
    [search.uid]: 'Default Search API Key (created by Keyward)',
  });
  expect([await check(search), await check(admin)]).toEqual(['VALID', 'REVOKED']);
});
