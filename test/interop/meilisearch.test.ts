import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { Meilisearch } from 'meilisearch';
import { generateTenantToken } from 'meilisearch/token';
import { describe, expect, test } from 'vitest';
import { everythingStored, tally, times } from '../support/basics';
import { createDatabase } from '../support/database';
import { MASTER_KEY, startServer } from '../support/processes';
import { addIndex, behindGateway, callerOf, outcomeOf, startMeilisearch } from './support/meilisearch';

const DATABASE_URL = await createDatabase();
const SETTINGS = { DATABASE_URL, KEYWARD_SECRET: 'a secret that the nodes of this trial share' };
const [server, meilisearch] = await Promise.all([startServer(SETTINGS), startMeilisearch()]);
const gateway = await behindGateway(server, meilisearch, { mount_path: '/' });
for (const index of ['orders', 'secret']) await addIndex(meilisearch, index);
await meilisearch.idle();

const keyWith = (actions, indexes, more?) =>
  server.api('POST /api-keys/meilisearch', { actions, indexes, ...more });
const upstreamKeyWith = async (actions, indexes) =>
  (await meilisearch.admin('POST /keys', { actions, indexes, expiresAt: null })).key;
const client = (key) => new Meilisearch({ host: gateway.host, apiKey: key.plaintext_key ?? key });
const tokenOf = ({ plaintext_key: apiKey, uid: apiKeyUid }) =>
  generateTenantToken({ apiKey, apiKeyUid, searchRules: { '*': { filter: 'customer = ann' } } });
const ownKeys = async (upstream) =>
  (await upstream.admin('GET /keys?limit=100')).results.filter(({ name }) => name?.startsWith('Keyward'));

/** The customers whose orders a search finds, or else its error. */
async function found(host, key, index = 'orders') {
  const response = await callerOf(host)(`GET /indexes/${index}/search`, key);
  return response.body.hits?.map(({ customer }) => customer).join() ?? outcomeOf(response);
}

test('the official client works at the root of the gateway, and a large number arrives unchanged', async () => {
  const key = await keyWith(['*'], ['shop_*']);
  await client(key)
    .index('shop_new')
    .addDocuments([{ id: 1, title: 'Dune' }])
    .waitTask();
  await client(key).createIndex('shop_live').waitTask();
  await client(key).httpRequest.post({
    path: 'swap-indexes',
    body: [{ indexes: ['shop_new', 'shop_live'] }],
  });
  const limit = '{"maxTotalHits":9223372036854775807}';
  await gateway.call('PATCH /indexes/shop_live/settings', key, `{"pagination":${limit}}`);
  await meilisearch.idle();
  expect((await client(key).index('shop_live').search('dune')).hits).toEqual([{ id: 1, title: 'Dune' }]);
  expect((await gateway.call('GET /indexes/shop_live/settings/pagination', key)).text).toBe(limit);
});

describe('a key without indexes.create', () => {
  test('cannot bring back an index whose deletion is queued, and can write to one whose creation is', async () => {
    const key = await keyWith(['documents.add', 'settings.update'], ['*']);
    const weak = await behindGateway(server, meilisearch, {
      credential: await upstreamKeyWith(['documents.*', 'indexes.*', 'tasks.get'], ['*']),
    });
    await addIndex(meilisearch, 'doomed');
    const answers = await meilisearch.withQueueHeld(async () => {
      await meilisearch.admin('DELETE /indexes/doomed');
      await meilisearch.admin('POST /indexes', { uid: 'coming' });
      return [
        await gateway.call('POST /indexes/doomed/documents', key, [{ id: 1 }]),
        await gateway.call('PATCH /indexes/doomed/settings', key, { stopWords: ['a'] }),
        await gateway.call('DELETE /indexes/doomed/settings/synonyms', key),
        await gateway.call('POST /indexes/coming/documents', key, [{ id: 1 }]),
        await weak.call('POST /indexes/doomed/documents', key, [{ id: 1 }]),
        await weak.call('POST /indexes/secret/documents', key, []),
      ];
    });
    expect(answers.map(({ status }) => status)).toEqual([202, 202, 202, 202, 403, 202]);
    expect(outcomeOf(await meilisearch.call('GET /indexes/doomed', meilisearch.masterKey))).toBe(
      '404 index_not_found',
    );
    expect((await meilisearch.admin('GET /indexes/coming/documents')).total).toBe(1);
  });
});

describe('the tasks of a key with a pattern', () => {
  test('can be listed, canceled and deleted with 1,450 indexes, and no others are touched', async () => {
    const key = await keyWith(['tasks.*'], ['tenant_*']);
    const enqueue = async (index) => (await meilisearch.admin(`DELETE /indexes/${index}/documents`)).taskUid;
    const [own, other] = await meilisearch.withQueueHeld(async () => {
      const queued = [await enqueue('tenant_waiting'), await enqueue('neighbour')];
      expect((await gateway.call('POST /tasks/cancel?statuses=enqueued', key)).status).toBe(200);
      return queued;
    });
    const statusOf = async (uid) => (await meilisearch.admin(`GET /tasks/${uid}`)).status;
    expect([await statusOf(own), await statusOf(other)]).toEqual(['canceled', 'failed']);

    const uids = [own];
    for (let at = 1; at < 1450; at++) uids.unshift(await enqueue(`tenant_${String(at).padStart(40, '0')}`));
    // The first pages draw on several of the gateway's requests.
    for (const at of [1, 700, 1400, 2]) uids.unshift(await enqueue(`tenant_${String(at).padStart(40, '0')}`));
    await meilisearch.idle();
    const listed = [];
    for (let from = uids[0]; from !== null;) {
      const page = await client(key).tasks.getTasks({ from, limit: listed.length < 6 ? 3 : 400 });
      listed.push(...page.results.map(({ uid }) => uid));
      from = page.next;
    }
    expect([listed, (await client(key).tasks.getTasks()).total]).toEqual([uids, 1454]);

    await gateway.call(`DELETE /tasks?indexUids=neighbour`, key);
    await client(key).tasks.deleteTasks({ statuses: ['failed'] });
    await meilisearch.idle();
    expect((await client(key).tasks.getTasks()).results.map(({ uid }) => uid)).toEqual([own]);
    expect(await statusOf(other)).toBe('failed');
  });
});

describe('a tenant token', () => {
  test('has its key’s restrictions, rate limit and usage, and is neither stored nor logged', async () => {
    const key = await keyWith(['search'], ['orders'], {
      rate_limit_max: 2,
      restrictions: { referers: ['shop.example'] },
    });
    const token = await tokenOf(key);
    const from = async (site, credential) => {
      const headers = { referer: `https://${site}/?token=${credential}`, 'user-agent': credential };
      return (
        await gateway.call(`GET /indexes/orders/search?q=${credential}`, credential, undefined, headers)
      ).status;
    };
    const statuses = [];
    for (const [site, credential] of [
      ['shop.example', `${token}x`],
      ['other.example', token],
      ['shop.example', token],
      ['shop.example', key.plaintext_key],
      ['shop.example', token],
    ])
      statuses.push(await from(site, credential));
    expect(statuses).toEqual([403, 403, 200, 200, 429]);
    await expect.poll(async () => (await server.api(`GET /requests?key_id=${key.id}`)).length).toBe(4);
    expect(`${await everythingStored(DATABASE_URL)}${server.seen.stderr}`).not.toContain(token.slice(40, 80));
  });

  test('follows each change to its key', async () => {
    const key = await keyWith(['search'], ['*']);
    const token = await tokenOf(key);
    const after = async (changes) => (
      await server.api(`PATCH /api-keys/${key.id}`, changes),
      found(gateway.host, token)
    );
    expect([
      await after({ paused: true }),
      await after({ paused: false }),
      await after({ indexes: ['secret'] }),
      await after({ indexes: ['ord*'] }),
      await after({ actions: ['documents.get'] }),
    ]).toEqual(['403 invalid_api_key', 'ann', '403 invalid_api_key', 'ann', '403 invalid_api_key']);
  });

  test('dies with its key, even in a request that is under way', async () => {
    const key = await keyWith(['search'], ['orders']);
    const token = await tokenOf(key);
    const api = await behindGateway(server, meilisearch);
    const open = api.begin('POST /indexes/orders/search', {
      key: { plaintext_key: token },
      headers: { 'content-type': 'application/json', 'content-length': 2, expect: '100-continue' },
    });
    await new Promise((resolve) => open.request.once('continue', resolve).flushHeaders());
    open.request.write('{');
    const ended = open.response.then(
      ({ statusCode }) => statusCode,
      ({ code }) => code,
    );
    await gateway.call(`DELETE /keys/${key.uid}`, MASTER_KEY);
    expect([403, 'ECONNRESET']).toContain(await ended);
    expect(await found(gateway.host, token)).toBe('403 invalid_api_key');
  });

  test('reaches no further than the gateway’s own credential', async () => {
    const token = await tokenOf(await keyWith(['search'], ['*']));
    const hostWith = async (actions) =>
      (await behindGateway(server, meilisearch, { credential: await upstreamKeyWith(actions, ['orders']) }))
        .host;
    const [admin, keysOnly, searchOnly] = [
      await hostWith(['*']),
      await hostWith(['keys.get', 'keys.create']),
      await hostWith(['search']),
    ];
    expect([
      await found(admin, token),
      await found(admin, token, 'secret'),
      await found(keysOnly, token),
      await found(searchOnly, token),
    ]).toEqual(['ann', '403 invalid_api_key', '403 invalid_api_key', '502 bad_gateway']);
  });

  test('works on several nodes after Meilisearch loses its keys or gets a new master key, and never unfiltered', async () => {
    const [second, upstream] = await Promise.all([
      startServer({ ...SETTINGS, KEYWARD_ROLE: 'edge' }),
      startMeilisearch(),
    ]);
    await addIndex(upstream, 'orders');
    await upstream.idle();
    const api = await behindGateway(server, upstream);
    const token = await tokenOf(await keyWith(['search'], ['orders']));
    const onBoth = async () =>
      tally(await times(10, (at) => found(api.hostOn(at % 2 ? server : second), token)));
    expect([await onBoth(), (await ownKeys(upstream)).length]).toEqual([{ ann: 10 }, 1]);

    for (const { uid } of (await upstream.admin('GET /keys')).results)
      await upstream.admin(`DELETE /keys/${uid}`);
    expect([await onBoth(), (await ownKeys(upstream)).length]).toEqual([{ ann: 10 }, 1]);

    await upstream.restart(null);
    expect(await onBoth()).toEqual({ '502 bad_gateway': 10 });
    await upstream.restart('another-master-key-of-meilisearch');
    expect(await onBoth()).toEqual({ '502 bad_gateway': 10 });
    await server.api(`PATCH /apis/${api.id}`, {
      upstream_headers: { Authorization: `Bearer ${upstream.masterKey}` },
    });
    expect(await onBoth()).toEqual({ ann: 10 });
  });
});

test('a real dump is imported whole, its keys and their tokens work, and each default key is there once', async () => {
  const old = await startMeilisearch(MASTER_KEY);
  const many = ['orders', ...Array.from({ length: 100 }, (_, at) => `shop_${at}`)];
  for (const fields of [
    { name: 'NULL', indexes: many },
    { name: 'A long name. '.repeat(10), description: 'A long description. '.repeat(30) },
    { expiresAt: '9999-12-31T23:59:59-05:00' },
  ])
    await old.admin('POST /keys', { actions: ['search'], indexes: ['*'], expiresAt: null, ...fields });
  await old.admin('POST /dumps');
  await old.idle();
  const [dump] = await readdir(path.join(old.folder, 'dumps'));
  const { results: keys } = await old.admin('GET /keys');

  const { code, stdout } = await server.cli(['import', path.join(old.folder, 'dumps', dump)]);
  expect([code, stdout]).toEqual([0, expect.stringContaining(keys[1].uid)]);
  for (const { key, uid } of keys) {
    const token = await tokenOf({ plaintext_key: key, uid });
    expect([await found(gateway.host, key), await found(gateway.host, token)]).toEqual(['ann,bob', 'ann']);
  }
  const named = (list) =>
    list
      .filter(({ name }) => /^(Default|NULL)/.test(name))
      .map(({ uid, name }) => `${name} ${uid}`)
      .sort();
  expect(named((await client(MASTER_KEY).getKeys({ limit: 100 })).results)).toEqual(named(keys));
});
