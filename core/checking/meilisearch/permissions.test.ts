import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allowsAction, parseAction, ROUTED_ACTIONS, UNROUTED_ACTIONS } from './actions';
import { MalformedBody } from './bodies';
import { deriveKey } from './derived-key';
import { allowsIndex, EVERYTHING, indexMatcher, isIndexPattern } from './permissions';
import { afterKeys, requirementOf } from './routes';

const ACTIONS = [...ROUTED_ACTIONS, ...UNROUTED_ACTIONS];

test.each([
  [
    'MASTER_KEY',
    '4bc0887a-0e41-4f3b-935d-0c451dcee9c8',
    'd9e776b8412f1db6974c9a5556b961c3559440b6588216f4ea5d9ed49f7c8f3c',
  ],
  [
    'kefir',
    '9a77a636-e4e2-4f1a-93ac-978c368fd596',
    '760c6345918b5ab1d251c1a3e8f9666547628a710d91f6b1d558ba944ef15746',
  ],
])('the master key %s derives the value that Meilisearch does', (masterKey, uid, value) => {
  expect(deriveKey(masterKey, uid).plaintext).toBe(value);
});

test('every family but keys, network and experimental has a wildcard', () => {
  const families = [
    ...new Set(ACTIONS.filter((name) => name.includes('.')).map((name) => name.split('.')[0])),
  ];
  expect(families.filter((family) => !parseAction(`${family}.*`))).toEqual([
    'experimental',
    'network',
    'keys',
  ]);
  expect(['indexes.add', 'Search', 'search.*', 'constructor', ''].map(parseAction)).toEqual([
    'indexes.create',
    null,
    null,
    null,
    null,
  ]);
});

test('*.get reads all but the keys', () => {
  const allowed = ACTIONS.filter((action) => allowsAction(['*.get'], action));
  expect(allowed.filter((action) => !action.endsWith('.get'))).toEqual([
    'search',
    'version',
    'export',
    'fields.post',
  ]);
  expect(ACTIONS.filter((action) => action.endsWith('.get') && !allowed.includes(action))).toEqual([
    'keys.get',
  ]);
});

test('all the named actions together still allow less than *', () => {
  expect([allowsAction(ACTIONS, 'documents.*'), allowsAction(ACTIONS, '*')]).toEqual([true, false]);
});

test('an action that other actions cover allows nothing that they do not', () => {
  const action = fc.constantFrom(...ACTIONS, '*', '*.get', 'documents.*', 'indexes.*', 'tasks.*', 'dumps.*');
  fc.assert(
    fc.property(fc.array(action, { maxLength: 30 }), action, (held, child) => {
      if (!allowsAction(held, child)) return;
      expect(ACTIONS.filter((it) => allowsAction([child], it) && !allowsAction(held, it))).toEqual([]);
    }),
  );
});

test('an index pattern that other patterns cover matches nothing that they do not', () => {
  const name = fc.stringMatching(/^[ab]{1,3}$/);
  const pattern = fc.oneof(
    name,
    name.map((it) => `${it}*`),
    fc.constant('*'),
  );
  fc.assert(
    fc.property(fc.array(pattern, { maxLength: 3 }), pattern, name, (held, child, index) => {
      const expected = held.some((it) => new RegExp(`^${it.replace('*', '.*')}$`).test(index));
      expect([allowsIndex(held, index), indexMatcher(held)(index)]).toEqual([expected, expected]);
      expect(indexMatcher(held)(child)).toBe(allowsIndex(held, child));
      if (allowsIndex(held, child) && allowsIndex([child], index)) expect(expected).toBe(true);
    }),
  );
});

test('an index is *, a name of up to 400 bytes, or a name and *', () => {
  const [good, bad] = [
    ['*', 'a', 'A-b_9*', 'x'.repeat(400)],
    ['', '**', '*a', 'a*b', 'a b', 'é', 'a\n', 'x'.repeat(401)],
  ];
  expect([...good, ...bad].filter(isIndexPattern)).toEqual(good);
});

test('a path that does not need every permission has only plain names, and its index is the one checked', () => {
  const segment = fc.constantFrom(
    'indexes',
    'movies',
    'search',
    'documents',
    'settings',
    'tasks',
    '%6Dovies',
    'a%2Fb',
    'a;b',
    'a\\b',
    '..',
    '',
    'a\n',
    '*',
  );
  const path = fc.array(segment, { maxLength: 3 }).map((rest) => ['/indexes', ...rest].join('/'));
  fc.assert(
    fc.property(fc.constantFrom('GET', 'POST', 'DELETE'), path, (method, target) => {
      const { needs } = requirementOf(method, target);
      if (needs === EVERYTHING) return;
      expect(target).toMatch(/^(\/[a-z]+)+\/?$/);
      expect(needs.indexes).toEqual(target.split('/').slice(2, 3).filter(Boolean));
    }),
    { numRuns: 2000 },
  );
});

test('any JSON body either names valid indexes or is malformed', () => {
  const routes = [
    'POST /multi-search',
    'POST /swap-indexes',
    'POST /indexes',
    'PATCH /indexes/a',
    'PATCH /indexes/a/settings',
  ];
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('a', 'b*', 1, null, true, ''),
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(
        fc.constantFrom(
          'queries',
          'indexUid',
          'uid',
          'indexes',
          'federation',
          'facetsByIndex',
          'foreignKeys',
        ),
        tie('value'),
        { maxKeys: 2 },
      ),
    ),
  }));
  fc.assert(
    fc.property(fc.constantFrom(...routes), value, (route, body) => {
      let names = [];
      try {
        names = requirementOf(...route.split(' ')).inBody(body);
      } catch (error) {
        if (!(error instanceof MalformedBody)) throw error;
      }
      for (const index of names) expect(index).toMatch(/^\w+$/);
    }),
    { numRuns: 2000 },
  );
});

test('every spelling of /keys is recognised', () => {
  expect(
    ['/keys', '/keys/', '/%6Beys/a', '/KEYS', '/keys%2Fa', '/keys;a', '/keystore', '/a/keys'].map(afterKeys),
  ).toEqual(['', '/', '/a', '', '/a', ';a', null, null]);
});
