import { createHash, pbkdf2Sync } from 'node:crypto';
import { hashSync } from '@node-rs/bcrypt';
import { describe, expect, test, vi } from 'vitest';
import { MINUTE } from '@/core/base/clock';
import { sha256 } from '@/core/base/tokens';
import { lookUpKey } from '@/core/resources/keys/look-up-key';
import { revokeKey } from '@/core/resources/keys/revoke-key';
import { importKeys } from '@/core/workflows/imports/import-keys';
import { reportLeak } from '@/core/workflows/incidents/report-leak';
import { withKeysMasked } from '@/core/operations/keys-in-text';
import { withoutSecret } from '@/core/checking/metering/client-text';
import { tally, times } from '@/test/support/basics';
import { csv, fileOf, foreignKey } from '@/test/support/imports';
import { ANONYMOUS, outcome, startNode } from '@/test/support/node';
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
const queueOf = (tenantId) => a.runtime.legacyKeys.queue.queueOf(tenantId);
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

const sha512 = (key, encoding = 'hex') => createHash('sha512').update(key).digest(encoding);
const derive = (key, digest, bytes) => pbkdf2Sync(key, 'NaCl>>>?', 1000, bytes, digest);
const passlib = (bytes) => Buffer.from(bytes).toString('base64').replaceAll('+', '.').replaceAll('=', '');
const OTHER_HASHES = {
  'SHA-512 from Django': (key) => `sha512$$${sha512(key)}`,
  'SHA-512 in hex': (key) => sha512(key).toUpperCase(),
  'SHA-512 in base64': (key) => sha512(key, 'base64'),
  'PBKDF2 from Django': (key) =>
    `pbkdf2_sha256$1000$NaCl>>>?$${derive(key, 'sha256', 32).toString('base64')}`,
  'PBKDF2 with SHA-1': (key) => `pbkdf2_sha1$1000$NaCl>>>?$${derive(key, 'sha1', 20).toString('base64')}`,
  'PBKDF2 from Werkzeug': (key) => `pbkdf2:sha256:1000$NaCl>>>?$${derive(key, 'sha256', 32).toString('hex')}`,
  'PBKDF2 from Passlib': (key) =>
    `$pbkdf2-sha512$1000$${passlib('NaCl>>>?')}$${passlib(derive(key, 'sha512', 64))}`,
};
const importPlaintexts = async (...keys) =>
  (await a.run(importKeys, { file: fileOf(csv('key', ...keys)) })).counts;
const leak = (key) => a.as(ANONYMOUS)(reportLeak, { key });

test('each other kind of hash verifies, is upgraded on first use, and is known when imported again', async () => {
  const keys = Object.values(OTHER_HASHES).map((hashOf) => [foreignKey(), hashOf]);
  const rows = keys.map(([key, hashOf]) => [hashOf(key), key.slice(0, 12)]);
  const allKnown = { new_keys: 0, existing_keys: keys.length };
  await importRows(...rows);
  expect(await importPlaintexts(...keys.map(([key]) => key))).toMatchObject(allKnown);
  for (const [key, hashOf] of keys) {
    for (const wrong of [`${key}x`, `${key}\0`, hashOf(key)]) expect(await a.check(wrong)).toBe('NOT_FOUND');
    expect([await a.check(key), await b.check(key)], hashOf(key)).toEqual(['VALID', 'VALID']);
    expect(await a.db.apiKey.count({ where: { hash: sha256(key) } })).toBe(1);
  }
  expect((await importRows(...rows)).counts).toMatchObject(allKnown);
});

test.for(['SHA-512 from Django', 'PBKDF2 from Django'])(
  'a key with %s can be revoked before its first use, and another hash does not revive it',
  async (kind) => {
    const key = foreignKey();
    await importRows([OTHER_HASHES[kind](key), key.slice(0, 12)]);
    await a.run(revokeKey, { id: await idOf(key) });
    await importRows(bcryptRow(key, 16), [sha512(key), key.slice(0, 20)]);
    expect(await b.check(key)).toBe('REVOKED');
  },
);

test('SHA-512 keys need no prefix, any number can share one, and they never wait in the queue', async () => {
  const keys = Array.from({ length: 20 }, () => `same_${foreignKey()}`);
  await importRows(...keys.map((key, at) => [sha512(key), at === 0 ? '' : 'same_']));
  let release;
  const held = new Promise((resolve) => (release = resolve));
  void times(10, () => queueOf(DEFAULT_TENANT).run('same_', () => held));
  expect([await a.check(keys[0]), await a.check(keys[19])]).toEqual(['VALID', 'VALID']);
  await leak(`Api-Key ${keys[1]}`);
  expect(await b.check(keys[1])).toBe('REVOKED');
  release();
});

describe('a token whose hash leaves out its id', () => {
  test.for(['7', '0b9e4c1e-52a7-4d0c-9d53-6f2a1c8e7b40'])('works with the id %s or with none', async (id) => {
    const secret = foreignKey();
    expect(await a.check(`${id}|${secret}`)).toBe('NOT_FOUND');
    await importRows([sha256(secret), `${id}|`]);
    for (const right of [`${id}|${secret}`, secret]) expect(await a.check(right)).toBe('VALID');
    const hash = sha256(secret);
    for (const wrong of [
      `8|${secret}`,
      `|${secret}`,
      `${id}|${id}|${secret}`,
      hash,
      `${id}|${hash}`,
      `${id}|`,
    ])
      expect(await a.check(wrong)).toBe('NOT_FOUND');

    a.runtime.keyCache.forgetUnknown();
    expect(findKey(a.runtime, `${id}|${secret}`)).toMatchObject({ prefix: `${id}|` });
  });

  test('is revoked and masked in both spellings, and its plaintext does not revive it', async () => {
    const secret = 'Qm7ZtXv2LkP9wRs4NbY6hJc8DfG3uEa5oTi1VxKq5f3d490b';
    const token = `21|${secret}`;
    await importRows([sha256(secret), '21|']);
    expect([await a.check(token), await b.check(token)]).toEqual(['VALID', 'VALID']);
    expect(withoutSecret(`/a/21%7c${secret}/${secret}`, token)).not.toContain(secret);
    expect(await withKeysMasked({ ...a.runtime, actor: ANONYMOUS }, `see ${token}`)).toBe('see [key]');

    await a.run(revokeKey, { id: await idOf(token) });
    expect(await importPlaintexts(token)).toMatchObject({ new_keys: 0, existing_keys: 1 });
    for (const node of [a, b])
      expect([await node.check(token), await node.check(secret)]).toEqual(['REVOKED', 'REVOKED']);
  });

  test('gives no other key a second spelling', async () => {
    const [plain, piped, short] = [foreignKey(), `31|${foreignKey()}`, '3|abcdef'];
    await importPlaintexts(plain, piped, short);
    for (const key of [plain, piped, short]) expect(await a.check(key)).toBe('VALID');
    for (const other of [`1|${plain}`, `31|${piped}`, piped.slice(3), `3|${short}`])
      expect(await a.check(other)).toBe('NOT_FOUND');
  });

  test('is refused if it may be a revoked key that was imported whole', async () => {
    const secret = foreignKey();
    await importPlaintexts(`41|${secret}`);
    await a.run(revokeKey, { id: await idOf(`41|${secret}`) });
    await expect(importRows([sha256(secret), '41|'])).rejects.toThrow('may be a revoked key');
  });
});

test('lanes take turns, and a failure frees its place', async () => {
  const queue = new FairQueue(1);
  const order = [];
  const fail = (lane) => queue.run(lane, () => Promise.reject(order.push(lane)));
  await Promise.allSettled([...'aaaabc'].map(fail));
  await Promise.allSettled([fail('d')]);
  expect(order.join('')).toBe('aabcaad');
});
