import { ROUTED_ACTIONS, UNROUTED_ACTIONS } from '@/core/checking/meilisearch/actions';

const under = (methods, paths) =>
  methods.split(' ').flatMap((method) => paths.map((path) => `${method} /indexes/movies${path}`));

/** The routes that each action opens. */
export const ROUTES = {
  search: [
    ...under('GET POST', ['/search', '/similar']),
    ...under('POST', ['/facet-search']),
    'POST /multi-search',
  ],
  'documents.add': under('POST PUT', ['/documents']),
  'documents.get': [...under('GET', ['/documents', '/documents/1']), ...under('POST', ['/documents/fetch'])],
  'documents.delete': [
    ...under('DELETE', ['/documents', '/documents/1']),
    ...under('POST', ['/documents/delete', '/documents/delete-batch']),
  ],
  'indexes.create': ['POST /indexes'],
  'indexes.get': ['GET /indexes', ...under('GET', ['', '/'])],
  'indexes.update': under('PUT PATCH', ['']),
  'indexes.delete': under('DELETE', ['']),
  'indexes.swap': ['POST /swap-indexes'],
  'indexes.compact': under('POST', ['/compact']),
  'settings.get': under('GET', ['/settings', '/settings/stop-words']),
  'settings.update': under('POST PATCH PUT DELETE', ['/settings', '/settings/synonyms']),
  'tasks.get': ['GET /tasks', 'GET /tasks/0', ...under('GET', ['/tasks']), 'GET /batches'],
  'tasks.cancel': ['POST /tasks/cancel'],
  'tasks.delete': ['DELETE /tasks'],
  'metrics.get': ['GET /metrics', 'POST /logs/stream'],
  'snapshots.create': ['POST /snapshots'],
  'experimental.get': ['GET /experimental-features'],
  'experimental.update': ['PATCH /experimental-features'],
  'network.get': ['GET /network'],
  'network.update': ['PATCH /network'],
  'stats.get': ['GET /stats', ...under('GET', ['/stats'])],
  'dumps.create': ['POST /dumps'],
  'dumps.get': ['GET /dumps/20210101-1'],
  version: ['GET /version'],
  'keys.get': ['GET /keys', 'GET /keys/none'],
  'keys.create': ['POST /keys'],
  'keys.update': ['PATCH /keys/none'],
  'keys.delete': ['DELETE /keys/none'],
};

/** Routes that no action opens but `*`. */
export const UNLISTED = [
  'POST /export',
  'GET /',
  ...under('POST', ['/documents/edit']),
  'GET /indexes/%6Dovies/search',
];

/** Routes that only a key with all indexes can call. */
export const NEED_ALL_INDEXES = [
  'GET /batches',
  'GET /metrics',
  'POST /logs/stream',
  'GET /network',
  'PATCH /network',
];

/** For the routes that name their index in the body. */
export const BODIES = {
  'POST /multi-search': { queries: [{ indexUid: 'movies' }] },
  'POST /indexes': { uid: 'movies' },
  'POST /swap-indexes': [{ indexes: ['movies', 'movies'] }],
};

const family = (name) => Object.keys(ROUTES).filter((action) => action.startsWith(`${name}.`));

/** The actions that each action or wildcard stands for. */
export const MEANINGS = {
  ...Object.fromEntries([...ROUTED_ACTIONS, ...UNROUTED_ACTIONS].map((action) => [action, [action]])),
  ...Object.fromEntries(
    ['documents', 'indexes', 'settings', 'tasks', 'stats', 'metrics', 'dumps', 'snapshots', 'chats'].map(
      (name) => [`${name}.*`, family(name)],
    ),
  ),
  '*.get': [
    'search',
    'documents.get',
    'indexes.get',
    'settings.get',
    'tasks.get',
    'stats.get',
    'metrics.get',
    'dumps.get',
    'experimental.get',
    'network.get',
    'version',
  ],
  '*': Object.keys(ROUTES),
};
