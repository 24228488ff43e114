import { text } from 'node:stream/consumers';
import { startUpstream } from './upstream';

export const UPSTREAM_KEY = 'the-upstream-master-key';

/**
 * Stands in for Meilisearch, with the shapes and paging of its API reference. Tasks succeed at once. A route that
 * it does not know answers 200, so that a test can see that the request got through.
 */
export async function startMeilisearch() {
  const indexes = new Map();
  const tasks = [];
  const time = () => new Date().toISOString();
  const error = (status, code, message) => [
    status,
    {
      message,
      code,
      type: status === 403 ? 'auth' : 'invalid_request',
      link: `https://docs.meilisearch.com/errors#${code}`,
    },
  ];
  const create = (uid) => {
    if (!indexes.has(uid))
      indexes.set(uid, { uid, createdAt: time(), updatedAt: time(), primaryKey: 'id', documents: [] });
    return indexes.get(uid);
  };
  const describe = ({ uid, createdAt, updatedAt, primaryKey }) => ({ uid, createdAt, updatedAt, primaryKey });
  function enqueue(indexUid, type) {
    const [uid, enqueuedAt] = [tasks.length, time()];
    const end = { error: null, duration: 'PT0S', enqueuedAt, startedAt: enqueuedAt, finishedAt: enqueuedAt };
    tasks.unshift({
      uid,
      batchUid: uid,
      indexUid,
      status: 'succeeded',
      type,
      canceledBy: null,
      details: {},
      ...end,
    });
    return [202, { taskUid: uid, indexUid, status: 'enqueued', type, enqueuedAt }];
  }
  function search(uid, { q = '' }) {
    const hits = (indexes.get(uid)?.documents ?? []).filter((it) => JSON.stringify(it).includes(q));
    return { hits, query: q, processingTimeMs: 0, limit: 20, offset: 0, estimatedTotalHits: hits.length };
  }

  function answer(route, uid, query, body) {
    const limit = Number(query.get('limit') ?? 20);
    switch (route) {
      case 'GET /health':
        return [200, { status: 'available' }];
      case 'POST /indexes':
        return enqueue(create(body?.uid).uid, 'indexCreation');
      case 'GET /indexes': {
        const offset = Number(query.get('offset') ?? 0);
        const all = [...indexes.keys()].sort().map((name) => describe(indexes.get(name)));
        return [200, { results: all.slice(offset, offset + limit), offset, limit, total: all.length }];
      }
      case 'GET /indexes/:':
        return indexes.has(uid)
          ? [200, describe(indexes.get(uid))]
          : error(404, 'index_not_found', `Index \`${uid}\` not found.`);
      case 'POST /indexes/:/documents':
        create(uid).documents.push(...(Array.isArray(body) ? body : []));
        return enqueue(uid, 'documentAdditionOrUpdate');
      case 'POST /indexes/:/search':
        return [200, search(uid, body ?? {})];
      case 'POST /multi-search':
        return [
          200,
          { results: body?.queries?.map?.((it) => ({ indexUid: it.indexUid, ...search(it.indexUid, it) })) },
        ];
      case 'POST /dumps':
        return enqueue(null, 'dumpCreation');
      case 'GET /stats': {
        const stats = [...indexes].map(([name, { documents }]) => [
          name,
          { numberOfDocuments: documents.length, isIndexing: false, fieldDistribution: {} },
        ]);
        return [
          200,
          { databaseSize: 1, usedDatabaseSize: 1, lastUpdate: time(), indexes: Object.fromEntries(stats) },
        ];
      }
      case 'GET /tasks': {
        if (query.get('statuses') === 'bad')
          return error(400, 'invalid_task_statuses', 'Invalid value in parameter `statuses`.');
        const names = query.get('indexUids')?.split(',');
        const matching = tasks.filter((task) => !names || names.includes(task.indexUid));
        const rest = matching.filter((task) => task.uid <= Number(query.get('from') ?? Infinity));
        const results = rest.slice(0, limit);
        return [
          200,
          {
            results,
            total: matching.length,
            limit,
            from: results[0]?.uid ?? null,
            next: rest[limit]?.uid ?? null,
          },
        ];
      }
      case 'GET /tasks/:': {
        const task = tasks.find((it) => String(it.uid) === uid);
        return task ? [200, task] : error(404, 'task_not_found', `Task \`${uid}\` not found.`);
      }
      default:
        return [200, {}];
    }
  }

  const upstream = await startUpstream(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://upstream.test');
    request.text = await text(request);
    const [, first, uid, ...rest] = pathname.replace(/\/$/, '').split('/');
    const route = `${request.method} /${[first, ...(uid ? [':'] : []), ...rest].join('/')}`;
    const [status, body] =
      request.headers.authorization === `Bearer ${UPSTREAM_KEY}` || route === 'GET /health'
        ? answer(route, uid, searchParams, parse(request.text))
        : error(403, 'invalid_api_key', 'The provided API key is invalid.');
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  return { ...upstream, indexes, tasks, create, enqueue };
}

function parse(json) {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
