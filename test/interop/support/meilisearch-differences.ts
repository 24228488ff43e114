import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { MASTER_KEY } from '../../support/processes';
import { outcomeOf } from './meilisearch';

const SEARCH = { actions: ['search'], indexes: ['*'], expiresAt: null };
const REFUSED = '403 invalid_api_key';

const outcomes = async (...calls) => (await Promise.all(calls)).map(outcomeOf);

/**
 * Each way in which the gateway differs from Meilisearch, under the words that docs/meilisearch.md lists it with.
 * `observe` is run on each side, with a function that calls it and one that gives the key for an action and an index.
 */
export const DIFFERENCES = {
  'Unknown routes and fields are refused sooner.': {
    observe: (call, key) =>
      outcomes(
        call('GET /nowhere', key('search', '*')),
        call('GET /indexes/%6Dovies/search', key('search', '*')),
        call('PATCH /indexes/movies', key('*', 'movies'), { uid: 'secret' }),
      ),
    meilisearch: ['404', '200', '400 immutable_index_uid'],
    keyward: [REFUSED, REFUSED, REFUSED],
  },
  'A write to a missing index is refused at once.': {
    observe: (call, key) => outcomes(call('POST /indexes/missing/documents', key('documents.add', '*'), [])),
    meilisearch: ['202'],
    keyward: [REFUSED],
  },
  'Permissions are checked first.': {
    observe: (call, key) =>
      outcomes(
        call('POST /multi-search', key('search', 'movies'), {
          queries: [{ indexUid: 'movies', filter: 'no such filter' }, { indexUid: 'secret' }],
        }),
      ),
    meilisearch: ['400 invalid_search_filter'],
    keyward: [REFUSED],
  },
  "The total of tasks counts only the key's indexes.": {
    observe: async (call, key) =>
      (await call('GET /tasks?uids=0,1,2,3', key('tasks.get', 'movies'))).body.total,
    meilisearch: 4,
    keyward: 2,
  },
  "Canceling or deleting tasks names the key's indexes.": {
    async observe(call, key) {
      const { body } = await call('DELETE /tasks?uids=99999', key('tasks.delete', 'movies'));
      return (await call(`GET /tasks/${body.taskUid}`, MASTER_KEY)).body.details.originalFilter;
    },
    meilisearch: '?uids=99999',
    keyward: '?uids=99999&indexUids=movies',
  },
  'A key can also be sent in `X-API-Key`.': {
    observe: (call, key) =>
      outcomes(call('GET /version', null, undefined, { 'x-api-key': key('version', '*') })),
    meilisearch: ['401 missing_authorization_header'],
    keyward: ['200'],
  },
  'Only the master key can read the values of keys.': {
    observe: async (call, key) => (await call('GET /keys', key('keys.get', '*'))).body.results[0].key,
    meilisearch: expect.stringMatching(/^\w{64}$/),
    keyward: null,
  },
  'A key cannot create a stronger key, or choose a `uid`.': {
    observe: (call, key) =>
      outcomes(
        call('POST /keys', key('keys.create', '*'), SEARCH),
        call('POST /keys', key('*', '*'), { ...SEARCH, uid: randomUUID() }),
      ),
    meilisearch: ['201', '201'],
    keyward: [REFUSED, REFUSED],
  },
  'The master key can change `actions`, `indexes` and `expiresAt`.': {
    async observe(call) {
      const { body } = await call('POST /keys', MASTER_KEY, SEARCH);
      return outcomes(call(`PATCH /keys/${body.uid}`, MASTER_KEY, { indexes: ['movies'] }));
    },
    meilisearch: ['400 immutable_api_key_indexes'],
    keyward: ['200'],
  },
  'The actions of older and newer versions are accepted.': {
    observe: (call) =>
      outcomes(call('POST /keys', MASTER_KEY, { ...SEARCH, actions: ['dumps.get', '*.get'] })),
    meilisearch: ['400 invalid_api_key_actions'],
    keyward: ['201'],
  },
  '`/keys` has size limits, and the error codes of 2022.': {
    observe: (call) =>
      outcomes(
        call('POST /keys', MASTER_KEY, { ...SEARCH, name: 'n'.repeat(101) }),
        call('POST /keys', MASTER_KEY, {}),
      ),
    meilisearch: ['201', '400 missing_api_key_actions'],
    keyward: ['400 invalid_api_key_name', '400 missing_parameter'],
  },
};
