import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { generateTenantToken } from 'meilisearch/token';
import { describe, expect, test } from 'vitest';
import { createDatabase } from '../support/database';
import { MASTER_KEY, ROOT, startServer } from '../support/processes';
import { addIndex, behindGateway, outcomeOf, startMeilisearch } from './support/meilisearch';
import { DIFFERENCES } from './support/meilisearch-differences';
import { INDEXES, MALFORMED, OTHERS, READS, SEARCHES } from './support/meilisearch-requests';

const INDEX_LISTS = [['*'], ['movies'], ['mov*'], []];

// With one master key and the same uid, a key has the same value on both sides.
const [server, direct] = await Promise.all([
  createDatabase().then((DATABASE_URL) => startServer({ DATABASE_URL, KEYWARD_LOG_LEVEL: 'info' })),
  startMeilisearch(MASTER_KEY),
]);
const gateway = await behindGateway(server, direct);
for (const index of INDEXES) await addIndex(direct, index);
await direct.idle();

async function onBothSides(actions, indexes) {
  const body = { uid: randomUUID(), actions, indexes, expiresAt: null };
  const [key, twin] = await Promise.all(
    [direct, gateway].map((side) => side.call('POST /keys', MASTER_KEY, body)),
  );
  expect([key.status, twin.body.key]).toEqual([201, key.body.key]);
  return { label: `${actions} on [${indexes}]`, ...key.body };
}

/** Meilisearch lists its actions when it is given one that it does not know. */
const unknown = await direct.call('POST /keys', MASTER_KEY, { actions: ['?'], indexes: [], expiresAt: null });
const ACTIONS = Array.from(
  unknown.body.message.split('expected one of')[1].matchAll(/`(.+?)`/g),
  (it) => it[1],
);
const keys = [];
for (const actions of [[], ...ACTIONS.map((action) => [action])])
  for (const indexes of INDEX_LISTS) keys.push(await onBothSides(actions, indexes));
const keyFor = (action, index) => keys.find(({ label }) => label === `${action} on [${index}]`);

/** Leaves out what depends on the moment, the wording of errors, and the total of tasks, which is a listed difference. */
function contentOf(response, route) {
  if (response.status >= 400) return outcomeOf(response);
  const ignored = ['processingTimeMs', ...(route.startsWith('GET /tasks') ? ['total'] : [])];
  return JSON.parse(response.text, (name, value) => (ignored.includes(name) ? undefined : value));
}

/** Sends every request with every credential to both sides, and returns those whose answers differ. */
async function compare(credentials, requests, view) {
  const differences = [];
  const outcomes = new Set();
  for (const [route, body] of requests) {
    const waiting = [...credentials];
    const work = async () => {
      for (let next; (next = waiting.pop());) {
        const answers = await Promise.all([direct, gateway].map((side) => side.call(route, next.key, body)));
        const [expected, actual] = answers.map((answer) => view(answer, route));
        outcomes.add(`${route} ${answers[0].status}`);
        if (!isDeepStrictEqual(expected, actual))
          differences.push({ key: next.label, route, body, expected, actual });
      }
    };
    await Promise.all([work(), work(), work(), work()]);
  }
  return { differences, outcomes };
}

/** A route that Meilisearch refused to every key would compare equal and prove nothing. */
const neverAllowed = (requests, outcomes) =>
  requests.filter(([route]) => ![200, 201, 202, 404].some((status) => outcomes.has(`${route} ${status}`)));

test('the manual names the version that is tested', async () => {
  const manual = await readFile(path.join(ROOT, 'docs/meilisearch.md'), 'utf8');
  expect(manual).toContain(`tested against Meilisearch ${(await direct.admin('GET /version')).pkgVersion}`);
  expect(ACTIONS).toEqual(expect.arrayContaining(['*', 'search', 'tasks.cancel', 'experimental.update']));
});

test('every action, on all, one, a pattern of and no indexes, reads the same on both sides', async () => {
  const { differences, outcomes } = await compare([...keys, { label: 'no key' }], READS, contentOf);
  expect([differences, neverAllowed(READS, outcomes)]).toEqual([[], []]);
});

test('a tenant token finds the same on both sides, whatever its rules and its key', async () => {
  const own = { filter: 'customer = ann' };
  const rules = [
    ...INDEX_LISTS,
    ['secret'],
    { '*': own },
    { movies: own, secret: {} },
    { '*': own, 'mov*': { filter: ['genre = comedy'] }, movies: null },
  ];
  const parents = ['search', '*', 'documents.get'].flatMap((it) =>
    INDEX_LISTS.map((index) => keyFor(it, index)),
  );
  const tokenOf = async ({ label, key: apiKey, uid: apiKeyUid }, options) => ({
    label: `${JSON.stringify(options)} of ${label}`,
    key: await generateTenantToken({ apiKey, apiKeyUid, ...options }),
  });
  const tokens = await Promise.all(
    parents.flatMap((key) => rules.map((searchRules) => tokenOf(key, { searchRules }))),
  );
  const { differences, outcomes } = await compare(tokens, SEARCHES, contentOf);
  expect([differences, neverAllowed(SEARCHES, outcomes)]).toEqual([[], []]);

  const admin = keyFor('*', '*');
  const others = await Promise.all(
    [
      { algorithm: 'HS512', expiresAt: new Date(Date.now() + 3_600_000) },
      { expiresAt: new Date(Date.now() - 2000) },
      { expiresAt: 4e9 + 0.5 },
      { apiKeyUid: admin.uid.toUpperCase() },
      { apiKeyUid: keyFor('search', '*').uid },
      { apiKey: MASTER_KEY },
      { searchRules: { '*': { filter: 'no such filter' } } },
      { searchRules: { movies: 'customer = ann' } },
    ].map((options) => tokenOf(admin, options)),
  );
  expect((await compare(others, [...READS, ...OTHERS], outcomeOf)).differences).toEqual([]);
});

test('a malformed request gets the same error on both sides', async () => {
  const admins = ['*', 'movies', 'mov*'].map((index) => keyFor('*', index));
  expect((await compare(admins, MALFORMED, outcomeOf)).differences).toEqual([]);
});

describe('the differences', () => {
  test('are those that the manual lists', async () => {
    const manual = await readFile(path.join(ROOT, 'docs/meilisearch.md'), 'utf8');
    const section = manual.split('\n## ').find((it) => it.startsWith('Differences from Meilisearch'));
    const listed = Array.from(section.matchAll(/^- (?:\*\*(.+?)\*\*)?/gm), (match) => match[1]);
    expect(listed).toEqual(Object.keys(DIFFERENCES));
  });

  test.each(Object.entries(DIFFERENCES))('%s', async (_, { observe, meilisearch, keyward }) => {
    const key = (action, index) => keyFor(action, index).key;
    const seen = [await observe(direct.call, key), await observe(gateway.call, key)];
    expect(seen).toEqual([meilisearch, keyward]);
    expect(seen[0]).not.toEqual(seen[1]);
  });
});

test('every action, on all, one, a pattern of and no indexes, may change the same on both sides', async () => {
  const { differences, outcomes } = await compare([...keys, { label: 'no key' }], OTHERS, outcomeOf);
  expect([differences, neverAllowed(OTHERS, outcomes)]).toEqual([[], []]);
});
