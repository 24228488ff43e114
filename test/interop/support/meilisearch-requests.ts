import { UNKNOWN_ID } from '../../support/basics';

// Every route of the tested Meilisearch, as [route, body].

/** One key is for the first index, and one for a pattern that also matches the second. */
export const INDEXES = ['movies', 'movies_old', 'secret'];

const SETTINGS = {
  'displayed-attributes': 'PUT',
  'searchable-attributes': 'PUT',
  'filterable-attributes': 'PUT',
  'sortable-attributes': 'PUT',
  'ranking-rules': 'PUT',
  'stop-words': 'PUT',
  'separator-tokens': 'PUT',
  'non-separator-tokens': 'PUT',
  dictionary: 'PUT',
  synonyms: 'PUT',
  'distinct-attribute': 'PUT',
  'typo-tolerance': 'PATCH',
  faceting: 'PATCH',
  pagination: 'PATCH',
};

const forEachIndex = (requests) => INDEXES.flatMap((index) => requests(`/indexes/${index}`, index));

export const SEARCHES = [
  ...forEachIndex((at, indexUid) => [
    [`GET ${at}/search`],
    [`POST ${at}/search`, { filter: 'customer = bob OR customer = ann', facets: ['genre'] }],
    [`POST ${at}/facet-search`, { facetName: 'genre' }],
    ['POST /multi-search', { queries: [{ indexUid: 'movies' }, { indexUid }] }],
  ]),
  ['POST /multi-search', { queries: [] }],
];

/** These change nothing, so their whole answers can be compared. */
export const READS = [
  ...SEARCHES,
  ...forEachIndex((at, index) => [
    ...['', '/documents', '/documents/1', '/settings', '/stats'].map((path) => [`GET ${at}${path}`]),
    [`POST ${at}/documents/fetch`, {}],
    [`GET /tasks?indexUids=${index}`],
  ]),
  ...Object.keys(SETTINGS).map((setting) => [`GET /indexes/movies/settings/${setting}`]),
  ...['/health', '/version', '/stats', '/experimental-features', '/indexes', '/indexes?offset=1&limit=1']
    .concat('/tasks', '/tasks?types=settingsUpdate', '/tasks/0', '/tasks/2', '/tasks/4', '/tasks/99999')
    .map((path) => [`GET ${path}`]),
];

/** Only the status and the error code of these can be compared. */
export const OTHERS = [
  ['GET /metrics'],
  ['GET /keys'],
  [`GET /keys/${UNKNOWN_ID}`],
  [`PATCH /keys/${UNKNOWN_ID}`, { name: 'Renamed' }],
  [`DELETE /keys/${UNKNOWN_ID}`],
  ['POST /keys', { actions: [], indexes: [], expiresAt: null }],
  ['PATCH /experimental-features', {}],
  ['POST /dumps'],
  ['POST /snapshots'],
  ['POST /tasks/cancel?uids=99999'],
  ['DELETE /tasks?uids=99999'],
  ...Object.entries(SETTINGS).flatMap(([setting, method]) => [
    [`${method} /indexes/movies/settings/${setting}`, 'null'],
    [`DELETE /indexes/movies/settings/${setting}`],
  ]),
  ...forEachIndex((at, index) => [
    [`POST ${at}/documents`, [{ id: 3 }]],
    [`PUT ${at}/documents`, [{ id: 3 }]],
    [`DELETE ${at}/documents/3`],
    [`POST ${at}/documents/delete-batch`, [3]],
    [`POST ${at}/documents/delete`, { filter: 'customer = eve' }],
    [`DELETE ${at}/documents`],
    [`PATCH ${at}/settings`, {}],
    [`DELETE ${at}/settings`],
    [`PATCH ${at}`, {}],
    ['POST /indexes', { uid: index }],
    ['POST /swap-indexes', [{ indexes: ['movies_old', index] }]],
  ]),
  // The other requests need the indexes, so these come last.
  ...forEachIndex((at) => [[`DELETE ${at}`]]),
];

export const MALFORMED = [
  ...[{}, [], { uid: 1 }, { uid: 'a b' }, { uid: null }, '{', ' ', ''].map((body) => ['POST /indexes', body]),
  ...[{}, [], { queries: 1 }, { queries: [1] }, { queries: [{}] }, { queries: [{ indexUid: 'mov*' }] }]
    .concat('{"queries": [{"indexUid": "secret", "indexUid": "movies"}]}')
    .concat('{"queries": [{"indexUid": "movies", "indexUid": "secret"}]}')
    .map((body) => ['POST /multi-search', body]),
  ...[{}, [1], [{}], [{ indexes: 1 }], [{ indexes: ['secret'] }], [{ indexes: ['a b', 'movies'] }]].map(
    (body) => ['POST /swap-indexes', body],
  ),
  ['PATCH /indexes/movies', []],
  ['PATCH /indexes/movies/settings', []],
  ['PATCH /indexes/movies/settings', '{"pagination": {"maxTotalHits": 1.0}}'],
  ...['/indexes?limit=all', '/indexes?page=2', '/tasks/first', '/tasks?limit=all', '/tasks?indexUids=mov*']
    .concat('/tasks?indexUids=secret&statuses=lost')
    .map((path) => [`GET ${path}`]),
  ['DELETE /tasks'],
  ['DELETE /tasks?uid=1'],
  ['POST /tasks/cancel?&'],
];
