import { gzipSync } from 'node:zlib';
import { Meilisearch } from 'meilisearch';
import { generateTenantToken } from 'meilisearch/token';
import { describe, expect, test } from 'vitest';
import { ROUTED_ACTIONS, UNROUTED_ACTIONS } from '@/core/checking/meilisearch/actions';
import { everythingStored } from './support/basics';
import { createDatabase } from './support/database';
import { startMeilisearch, UPSTREAM_KEY } from './support/meilisearch';
import { BODIES, MEANINGS, NEED_ALL_INDEXES, ROUTES, UNLISTED } from './support/meilisearch-routes';
import { MASTER_KEY, request, startServer } from './support/processes';
import { mount, startUpstream } from './support/upstream';

const DATABASE_URL = await createDatabase();
const server = await startServer({ DATABASE_URL });
const keyWith = (actions, indexes, more?) =>
  server.api('POST /api-keys/meilisearch', { actions, indexes, ...more });

async function behindGateway(settings?) {
  const upstream = await startMeilisearch();
  const upstream_headers = { Authorization: `Bearer ${UPSTREAM_KEY}` };
  const api = await mount(server, upstream, { profile: 'meilisearch', upstream_headers, ...settings });
  const host = `http://127.0.0.1:${server.gatewayPort}${api.mount_path}`;
  return {
    upstream,
    api,
    call: (route, key, body?, headers?) => request(host, route, { key, body, headers }),
    client: (key) => new Meilisearch({ host, apiKey: key.plaintext_key ?? key }),
  };
}

const { upstream, api, call, client } = await behindGateway();
upstream.enqueue(upstream.create('movies').uid, 'indexCreation');

test('the official client creates a key, adds documents and searches, and the upstream sees only its own credential', async () => {
  const { key } = await client(MASTER_KEY).createKey({
    actions: ['documents.add', 'indexes.create', 'tasks.get', 'search'],
    indexes: ['book*'],
    expiresAt: null,
  });
  const books = client(key).index('books');
  const task = await books
    .addDocuments([
      { id: 1, title: 'Dune' },
      { id: 2, title: 'Emma' },
    ])
    .waitTask();
  expect(task).toMatchObject({ indexUid: 'books', status: 'succeeded' });
  expect((await books.search('Dune')).hits).toEqual([{ id: 1, title: 'Dune' }]);
  expect(
    (await client(key).multiSearch({ queries: [{ indexUid: 'books', q: 'Emma' }] })).results[0].hits,
  ).toHaveLength(1);
  await expect(client(key).index('movies').search('')).rejects.toMatchObject({
    cause: { code: 'invalid_api_key', type: 'auth' },
  });
  expect(upstream.requests.map(({ rawHeaders, url }) => [url, rawHeaders]).join()).not.toMatch(
    new RegExp(`${key}|${MASTER_KEY}|/keys`),
  );

  await client(MASTER_KEY).deleteKey(key);
  await expect(books.search('Dune')).rejects.toMatchObject({ cause: { code: 'invalid_api_key' } });
});

describe('every action against every route', () => {
  const all = [...Object.values(ROUTES).flat(), ...UNLISTED];

  async function opened(actions, indexes) {
    const key = await keyWith(actions, indexes);
    const statuses = await Promise.all(
      all.map(
        async (route) =>
          (await call(route, key, route.startsWith('P') ? (BODIES[route] ?? {}) : undefined)).status,
      ),
    );
    expect(statuses.filter((status) => status === 401 || status >= 500)).toEqual([]);
    return all.filter((_, at) => statuses[at] !== 403).sort();
  }

  test.each(Object.entries(MEANINGS))('%s', async (action, meanings) => {
    const routes = meanings.flatMap((name) => ROUTES[name] ?? []);
    expect(await opened([action], ['mov*'])).toEqual(
      routes.filter((it) => !NEED_ALL_INDEXES.includes(it)).sort(),
    );
  });

  test('a route that is not in the table needs * on all indexes', async () => {
    expect(await opened(['*'], ['*'])).toEqual(all.toSorted());
    expect(await opened([...ROUTED_ACTIONS, ...UNROUTED_ACTIONS], ['*'])).toEqual(
      Object.values(ROUTES).flat().sort(),
    );
  });

  test('a key without indexes can call nothing', async () => {
    expect(await opened(['*'], [])).toEqual([]);
  });

  test('a key for other indexes can call only the routes that name no index', async () => {
    expect(await opened(['*'], ['movie', 'movies2*'])).toEqual(
      Object.values(ROUTES)
        .flat()
        .filter((route) => !route.includes('movies') && !BODIES[route] && !NEED_ALL_INDEXES.includes(route))
        .sort(),
    );
  });
});

describe('indexes named in bodies', async () => {
  const key = await keyWith(['*'], ['movies']);
  const queries = (...names) => ({ queries: names.map((indexUid) => ({ indexUid })) });
  const foreign = [{ foreignIndexUid: 'secret', fieldName: 'id' }];

  test.each([
    ['POST /multi-search', queries('movies', 'secret'), 'invalid_api_key'],
    [
      'POST /multi-search',
      { ...queries('movies'), federation: { facetsByIndex: { secret: ['a'] } } },
      'invalid_api_key',
    ],
    ['POST /multi-search', queries(['movies']), 'invalid_index_uid'],
    ['POST /multi-search', { queries: [['secret']] }, 'bad_request'],
    ['POST /multi-search', [[{ indexUid: 'secret' }]], 'bad_request'],
    ['POST /multi-search', { queries: [{ q: 'no index' }] }, 'missing_index_uid'],
    ['POST /swap-indexes', [{ indexes: ['movies', 'secret'] }], 'invalid_api_key'],
    ['POST /swap-indexes', { indexes: ['movies', 'movies'] }, 'bad_request'],
    ['POST /indexes', { uid: 'secret' }, 'invalid_api_key'],
    ['POST /indexes', {}, 'missing_index_uid'],
    ['PATCH /indexes/movies', { uid: 'secret' }, 'invalid_api_key'],
    ['PATCH /indexes/movies/settings', { foreignKeys: foreign }, 'invalid_api_key'],
    ['PUT /indexes/movies/settings/foreign-keys', foreign, 'invalid_api_key'],
  ])('%s %j is refused with %s', async (route, body, code) => {
    const before = upstream.requests.length;
    expect([(await call(route, key, body)).body.code, upstream.requests.length]).toEqual([code, before]);
  });

  test('a body is forwarded byte for byte', async () => {
    const body = '{ "pagination": {"maxTotalHits": 9223372036854775807}, "synonyms": {"b": [], "1": []} }';
    await call('PATCH /indexes/movies/settings', key, body);
    expect(upstream.requests.at(-1).text).toBe(body);
  });

  test('what is forwarded is what was checked, however it was written or compressed', async () => {
    const twice = '{"queries": [{"indexUid": "secret", "index\\u0055id": "movies"}]}';
    expect(
      (await call('POST /multi-search', key, gzipSync(twice), { 'content-encoding': 'gzip' })).status,
    ).toBe(200);
    const { text, headers } = upstream.requests.at(-1);
    expect([text, headers['content-encoding']]).toEqual([JSON.stringify(queries('movies')), undefined]);
  });

  test('a body that cannot be read is refused with the cause', async () => {
    const codeOf = async (body, headers?) => (await call('POST /multi-search', key, body, headers)).body.code;
    expect(await codeOf('{')).toBe('malformed_payload');
    expect(await codeOf(' ')).toBe('malformed_payload');
    expect(await codeOf('{}', { 'content-encoding': 'br' })).toBe('malformed_payload');
    expect(await codeOf(`${'['.repeat(100_000)}${']'.repeat(100_000)}`)).toBe('malformed_payload');
    expect(await codeOf(gzipSync(' '.repeat(9 * 1024 * 1024)), { 'content-encoding': 'gzip' })).toBe(
      'payload_too_large',
    );
  });
});

test('writing to an index that does not exist also needs indexes.create, and creating one does not extend a key', async () => {
  const writer = await keyWith(['documents.add', 'settings.update'], ['*']);
  const refused = await call('POST /indexes/fresh/documents', writer, []);
  expect([refused.status, refused.body.message]).toEqual([403, expect.stringContaining('indexes.create')]);
  expect((await call('PATCH /indexes/fresh/settings', writer, {})).status).toBe(403);
  const creator = await keyWith(['documents.add', 'indexes.create'], ['fresh']);
  expect((await call('POST /indexes/fresh/documents', creator, [])).status).toBe(202);
  expect((await call('POST /indexes/fresh/documents', writer, [])).status).toBe(202);
  expect((await server.api(`GET /api-keys/${creator.id}`)).indexes).toEqual(['fresh']);
});

test('a tenant token only searches within its key and its rules, and never under the upstream’s own credential', async () => {
  const { plaintext_key: apiKey, uid: apiKeyUid } = await keyWith(['*'], ['movies', 'books']);
  const token = await generateTenantToken({ apiKey, apiKeyUid, searchRules: ['movies', 'secret'] });
  const before = upstream.requests.length;
  const answers = [
    await call('GET /indexes/books/search', token),
    await call('POST /indexes/secret/facet-search', token, {}),
    await call('POST /multi-search', token, { queries: [{ indexUid: 'movies' }, { indexUid: 'secret' }] }),
    await call('GET /indexes/movies/documents', token),
    await call('GET /keys', token),
    // This upstream keeps no keys, so the gateway has nothing to sign a token with.
    await call('GET /indexes/movies/search', token),
  ];
  expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403, 502]);
  expect(upstream.requests.slice(before).map(({ url }) => url)).toEqual([expect.stringMatching(/^\/keys\//)]);
});

describe('lists', async () => {
  const lists = await behindGateway();
  for (let at = 0; at < 1100; at++)
    lists.upstream.enqueue(lists.upstream.create(`a${at}`).uid, 'indexCreation');
  for (const name of ['shop_1', 'secret', 'shop_2', 'shop_3', 'zoo'])
    lists.upstream.enqueue(lists.upstream.create(name).uid, 'indexCreation');
  lists.upstream.enqueue(null, 'dumpCreation');
  lists.upstream.tasks.at(-1).indexUid = 'shop_deleted';
  const key = await keyWith(['*.get'], ['shop_*', 'zoo']);
  const shop = lists.client(key);

  test('of indexes and stats leave the others out', async () => {
    expect(await shop.getRawIndexes({ offset: 1, limit: 2 })).toMatchObject({
      results: [{ uid: 'shop_2' }, { uid: 'shop_3' }],
      offset: 1,
      limit: 2,
      total: 4,
    });
    expect(Object.keys((await shop.getStats()).indexes)).toEqual(['shop_1', 'shop_2', 'shop_3', 'zoo']);
  });

  test('of tasks have the right total and cursor, with those of deleted and of new indexes', async () => {
    const named = ({ results, total, next }) => [results.map(({ indexUid }) => indexUid), total, next];
    expect(named(await shop.tasks.getTasks({ limit: 3 }))).toEqual([['zoo', 'shop_3', 'shop_2'], 5, 1100]);
    expect(named(await shop.tasks.getTasks({ limit: 3, from: 1100 }))).toEqual([
      ['shop_1', 'shop_deleted'],
      5,
      null,
    ]);
    lists.upstream.enqueue('shop_coming', 'indexCreation');
    const before = lists.upstream.requests.length;
    expect(named(await shop.tasks.getTasks({ limit: 1 }))).toEqual([['shop_coming'], 6, 1104]);
    expect(lists.upstream.requests.length - before).toBe(2);
    expect(named(await shop.tasks.getTasks({ indexUids: ['secret', 'zoo'] }))).toEqual([['zoo'], 1, null]);
    expect(await shop.tasks.getTasks({ indexUids: ['secret'] })).toEqual({
      results: [],
      total: 0,
      limit: 20,
      from: null,
      next: null,
    });
    expect((await lists.call('GET /tasks?statuses=bad', key)).body.code).toBe('invalid_task_statuses');
  });

  test('another index’s task, or a task with no index, is reported as not found', async () => {
    const answers = await Promise.all([1101, 1105, 9999].map((uid) => lists.call(`GET /tasks/${uid}`, key)));
    expect(new Set(answers.map(({ status, text }) => `${status} ${text.replace(/\d{4}/, '')}`)).size).toBe(1);
    expect([answers[0].body.code, (await shop.tasks.getTask(1100)).indexUid]).toEqual([
      'task_not_found',
      'shop_1',
    ]);
  });

  test('are not passed on when the upstream refuses its credential', async () => {
    const wrong = await behindGateway({ upstream_headers: {} });
    expect(await wrong.call('GET /indexes', key)).toMatchObject({
      status: 502,
      body: { code: 'bad_gateway' },
    });
  });
});

test('/health is open, /keys is never forwarded however it is spelled, and no value of it is stored', async () => {
  expect(await client('none').health()).toEqual({ status: 'available' });
  expect((await call('GET /version', null)).body.code).toBe('missing_authorization_header');
  const key = await keyWith(['*'], ['*']);
  const before = upstream.requests.length;
  for (const path of ['/keys/', '//keys', '/%6Beys', '/indexes/../keys', `/keys/${key.plaintext_key}`])
    expect([path, (await api.send(`GET ${path}`, { key })).status]).toEqual([path, 200]);
  expect(upstream.requests.length).toBe(before);
  await expect
    .poll(async () => (await server.api(`GET /usage?key_id=${key.id}`))[0]?.count)
    .toBeGreaterThan(0);
  expect(`${await everythingStored(DATABASE_URL)}${server.seen.stderr}`).not.toContain(
    key.plaintext_key.slice(10),
  );
});

test('limits and restrictions hold as for any key, and a request that is inspected is charged once', async () => {
  const key = await keyWith(['search'], ['movies'], {
    rate_limit_max: 2,
    restrictions: { referers: ['shop.example'] },
  });
  const search = (referer) =>
    call('POST /multi-search', key, { queries: [{ indexUid: 'movies' }] }, { referer, origin: referer });
  expect((await search('https://other.example')).status).toBe(403);
  const answers = [];
  for (let count = 0; count < 3; count++) answers.push(await search('https://shop.example'));
  expect(answers.map(({ status, headers }) => [status, headers.get('x-ratelimit-remaining')])).toEqual([
    [200, '1'],
    [200, '0'],
    [429, '0'],
  ]);
  expect([answers[2].body.code, answers[2].headers.get('access-control-allow-origin')]).toEqual([
    'rate_limited',
    '*',
  ]);
  await expect
    .poll(async () =>
      (await server.api(`GET /usage?key_id=${key.id}`)).reduce((sum, { count }) => sum + count, 0),
    )
    .toBe(4);
});

test('the profile accepts only Meilisearch keys, and they work on no other API', async () => {
  const ordinary = await server.createKey({ tenant_id: null, scopes: ['admin'] });
  expect((await call('GET /version', ordinary)).body.code).toBe('invalid_api_key');
  const derived = await keyWith(['*'], ['*']);
  for (const { plaintext_key: key } of [ordinary, derived])
    expect((await server.api('POST /verify', { key, api: api.slug })).code).toBe('API_NOT_ALLOWED');
  const other = await mount(server, await startUpstream());
  expect((await other.send('GET /version', { key: derived })).status).toBe(403);
  expect((await call('POST /snapshots', MASTER_KEY)).status).toBe(200);
});
