import { hashSync } from '@node-rs/bcrypt';
import { expect, test, vi } from 'vitest';
import { MINUTE } from '@/core/base/clock';
import { sha256 } from '@/core/base/tokens';
import { lookUpKey } from '@/core/resources/keys/look-up-key';
import { revokeKey } from '@/core/resources/keys/revoke-key';
import { importKeys } from '@/core/workflows/imports/import-keys';
import { tally, times } from '@/test/support/basics';
import { csv, fileOf, foreignKey } from '@/test/support/imports';
import { outcome, startNode } from '@/test/support/node';
import { FairQueue } from './fair-queue';
import { findByPlaintext } from './find-by-plaintext';
import { findKey } from './find-key';

const settings = { leaseMs: 10 * MINUTE };
const a = await startNode(settings);
const b = await startNode({ ...settings, databaseUrl: a.databaseUrl });

const bcryptRow = (key, length = 12, version = '2b') => [
  hashSync(key, 4).replace('2b', version),
  key.slice(0, length),
];
const importRows = (...rows) => a.run(importKeys, { file: fileOf(csv('hash,prefix', ...rows)) });
const queueOf = (tenantId) => a.runtime.bcryptKeys.queue.queueOf(tenantId);
const { id: DEFAULT_TENANT } = await a.db.tenant.findFirst();
const idOf = async (key) => (await a.run(lookUpKey, { key })).id;

test('once every bcrypt key has been used, an unknown key costs no extra work', async () => {
  const key = foreignKey();
  await importRows(bcryptRow(key));
  expect(await a.check(key)).toBe('VALID');
  a.clock.advance(MINUTE);
  await a.check(foreignKey());

  const load = vi.spyOn(a.runtime.keyCache, 'find');
  const unknown = foreignKey();
  const lookup = findKey(a.runtime, unknown);
  expect(lookup).toBe(load.mock.results[0].value);
  load.mockRestore();
  expect([await lookup, findKey(a.runtime, unknown)]).toEqual([null, null]);
});

test.for(['2a', '2b', '2y'])(
  'a $%s$ key is slow once, on any node, and is known when imported again',
  async (version) => {
    const key = foreignKey();
    const row = bcryptRow(key, 12, version);
    expect([await a.check(key), await b.check(key)]).toEqual(['NOT_FOUND', 'NOT_FOUND']);
    await importRows(row);
    expect(await a.check(`${key.slice(0, -1)}x`)).toBe('NOT_FOUND');
    expect(await a.check(`${key}\0${key}`)).toBe('NOT_FOUND');

    expect(tally(await times(40, (index) => (index % 2 ? a : b).check(key)))).toEqual({ VALID: 40 });
    for (const node of [a, b]) expect(findKey(node.runtime, key)).toMatchObject({ prefix: row[1] });
    expect(await a.db.apiKey.count({ where: { hash: sha256(key), bcryptHash: row[0] } })).toBe(1);
    expect((await importRows(row)).counts).toMatchObject({ new_keys: 0, existing_keys: 1 });
  },
);

test('a node that cached a key as unknown just before another node converted it still finds the key', async () => {
  const key = foreignKey();
  await importRows(bcryptRow(key));
  expect(await b.runtime.keyCache.find(sha256(key))).toBeNull();
  expect(await a.check(key)).toBe('VALID');
  expect(await b.check(foreignKey())).toBe('NOT_FOUND');
  expect(await b.check(key)).toBe('VALID');
});

test('a revoke that races with the first use wins on every node', async () => {
  const keys = Array.from({ length: 8 }, foreignKey);
  await importRows(...keys.map((key) => bcryptRow(key)));
  for (const key of keys) {
    await Promise.all([a.run(revokeKey, { id: await idOf(key) }), a.check(key), b.check(key)]);
    expect([await a.check(key), await b.check(key)]).toEqual(['REVOKED', 'REVOKED']);
  }
});

test('a change that names the key as it was before its first use still reaches the cache', async () => {
  const key = foreignKey();
  await importRows(bcryptRow(key));
  const { id, hash } = await a.db.apiKey.findUnique({ where: { id: await idOf(key) } });
  expect(await a.check(key)).toBe('VALID');
  await a.db.apiKey.update({ where: { id }, data: { revokedAt: a.clock.in(0) } });
  a.runtime.keyCache.forget([`hash:${hash}`]);
  expect(await a.check(key)).toBe('REVOKED');
});

test('an unused key is found among many candidates, and no import in another form revives it', async () => {
  const key = foreignKey();
  await importRows(bcryptRow(key));
  const candidates = [...Array.from({ length: 3000 }, foreignKey), `${key}x`, key];
  const id = await idOf(`Bearer ${key}`);
  expect([...(await findByPlaintext(a.runtime, candidates, { tenantId: null }))]).toEqual([[key, id]]);

  await a.run(revokeKey, { id });
  expect((await a.run(importKeys, { file: fileOf(csv('key', key)) })).counts.existing_keys).toBe(1);
  await expect(importRows([sha256(key), key.slice(0, 12)])).rejects.toThrow('may be a revoked key');
  await importRows(bcryptRow(key, 16));
  expect(await b.check(key)).toBe('REVOKED');
});

test('sixteen keys can share a prefix, and no more', async () => {
  const keys = Array.from({ length: 17 }, () => `team${foreignKey()}`);
  await importRows(...keys.slice(0, 16).map((key) => bcryptRow(key, 8)));
  await expect(importRows(bcryptRow(keys[16], 8))).rejects.toThrow('More than 16');
  expect([await a.check(keys[15]), await a.check(keys[16])]).toEqual(['VALID', 'NOT_FOUND']);
});

test('bcrypt reads only 72 bytes, so the first use determines the rest of a longer key', async () => {
  const key = foreignKey().repeat(2);
  await importRows(bcryptRow(key));
  expect([await a.check(key), await a.check(`${key.slice(0, 72)}other`)]).toEqual(['VALID', 'NOT_FOUND']);
});

test('a flood of guesses at one prefix is asked to retry, and other keys are still checked', async () => {
  const [attacked, other] = [foreignKey(), foreignKey()];
  await importRows(bcryptRow(attacked), bcryptRow(other));
  const queue = queueOf(DEFAULT_TENANT);
  let release;
  const held = new Promise((resolve) => (release = resolve));
  void times(10, () => queue.run(attacked.slice(0, 12), () => held));

  expect(await outcome(a.check(`${attacked}x`))).toBe('UNAVAILABLE');
  expect(await a.check(foreignKey())).toBe('NOT_FOUND');
  const waiting = queue.waiting();
  const checking = findKey(a.runtime, other);
  await expect.poll(() => queue.waiting()).toBe(waiting + 1);
  release();
  expect(await checking).toMatchObject({ revoked: false });
  expect(await a.check(attacked)).toBe('VALID');
});

test.for(['before', 'after'])(
  'another tenant’s keys with the same prefix, imported %s, add nothing to the wait of a first use',
  async (when) => {
    const [key, other] = [foreignKey(), await a.createTenant()];
    const decoys = Array.from({ length: 5 }, (_, at) => bcryptRow(key.slice(0, 14) + at, 12 + (at % 3)));
    const file = fileOf(csv('hash,prefix,revoked', ...decoys.map((row, at) => [...row, at < 2])));
    const steps = [() => a.run(importKeys, { tenant_id: other.id, file }), () => importRows(bcryptRow(key))];
    for (const step of when === 'before' ? steps : steps.reverse()) await step();

    // The other tenant's comparisons never finish here, which is the worst case however many are waiting.
    let release;
    const held = new Promise((resolve) => (release = resolve));
    void times(12, () => queueOf(other.id).run(key.slice(0, 12), () => held));
    const admin = await a.signedIn({ role: 'admin' });
    expect(await a.as(admin.actor)(lookUpKey, { key })).toMatchObject({ tenant_id: DEFAULT_TENANT });
    expect(await a.check(key)).toBe('VALID');
    release();
  },
);

test('lanes take turns, and a failure frees its place', async () => {
  const queue = new FairQueue(1);
  const order = [];
  const fail = (lane) => queue.run(lane, () => Promise.reject(order.push(lane)));
  await Promise.allSettled([...'aaaabc'].map(fail));
  await Promise.allSettled([fail('d')]);
  expect(order.join('')).toBe('aabcaad');
});
