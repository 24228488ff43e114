import fc from 'fast-check';
import { UnsecuredJWT } from 'jose';
import { generateTenantToken } from 'meilisearch/token';
import { expect, test } from 'vitest';
import { deriveKey } from './derived-key';
import { readTenantToken, signTenantToken } from './tenant-tokens';

const MASTER_KEY = 'a master key';
const NOW = Date.parse('2030-03-10T12:00:00Z');
const apiKeyUid = '6f1c2a9e-3b7d-4e58-9a41-0c5d8e7f2b13';
const apiKey = deriveKey(MASTER_KEY, apiKeyUid).plaintext;
const read = async (options?, now = NOW) =>
  readTenantToken(await generateTenantToken({ apiKey, apiKeyUid, ...options }), MASTER_KEY, now);

test.each(['HS256', 'HS384', 'HS512'])(
  'a token signed with %s leads to its key and its rules',
  async (algorithm) => {
    const searchRules = { 'shop_*': { filter: 'città = "Zürich"' }, books: null };
    expect(await read({ algorithm, searchRules })).toEqual({
      key: apiKey,
      searchRules,
      indexes: ['shop_*', 'books'],
      expired: false,
    });
  },
);

test('a token works until the end of the second in which it expires', async () => {
  const options = { expiresAt: new Date(NOW) };
  expect([(await read(options, NOW + 999)).expired, (await read(options, NOW + 1000)).expired]).toEqual([
    false,
    true,
  ]);
});

test('a token is refused without the signature of the key that it names, or with malformed claims', async () => {
  const unsigned = new UnsecuredJWT({ apiKeyUid, searchRules: ['*'] }).encode();
  expect(await readTenantToken(unsigned, MASTER_KEY, NOW)).toBeNull();
  for (const options of [
    { apiKey: MASTER_KEY },
    { apiKeyUid: apiKeyUid.replace('6', '7') },
    { expiresAt: 4e9 + 0.5 },
    { searchRules: '*' },
    { searchRules: null },
    { searchRules: { books: 'id = 1' } },
  ])
    expect([options, await read(options)]).toEqual([options, null]);
});

test('no change to a token’s header or claims is accepted', async () => {
  const token = await generateTenantToken({
    apiKey,
    apiKeyUid,
    searchRules: { books: { filter: 'id = 1' } },
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(token.lastIndexOf('.')), fc.string({ maxLength: 2 }), async (at, text) => {
      fc.pre(text !== token[at]);
      const changed = token.slice(0, at) + text + token.slice(at + 1);
      expect(await readTenantToken(changed, MASTER_KEY, NOW)).toBeNull();
    }),
  );
});

test('search rules reach the upstream’s token unchanged', async () => {
  const searchRules = JSON.parse('{"*": null, "__proto__": {"filter": ["id = 1"]}}');
  const signed = await signTenantToken(
    { uid: apiKeyUid, key: apiKey },
    (await read({ searchRules })).searchRules,
    NOW,
  );
  expect(JSON.stringify((await readTenantToken(signed, MASTER_KEY, NOW)).searchRules)).toBe(
    JSON.stringify(searchRules),
  );
});
