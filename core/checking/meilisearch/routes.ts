import { created, joined, joinedInSettings, type NamesInBody, renamed, searched, swapped } from './bodies';
import { EVERYTHING, type Permissions } from './permissions';

/** What a route needs beyond its action and the index in its path. */
interface Extras {
  /** The request body may name indexes. */
  inBody?: NamesInBody;
  /** The route creates the index if it does not exist. */
  creates?: true;
  /** The route reads or changes what belongs to any index, so a key gets only the part that is its own. */
  spans?: 'indexes' | 'stats' | 'tasks' | 'task' | 'taskChange';
  /** The route concerns every index, and cannot be divided up. */
  allIndexes?: true;
}

export interface RouteRequirement extends Extras {
  needs: Permissions;
}

/**
 * In a path, `:index` matches an index name and `*` matches any one segment. The first matching route is
 * used.
 */
const ROUTES: [methods: string, path: string, action: string, extras?: Extras][] = [
  ['GET POST', '/indexes/:index/search', 'search'],
  ['POST', '/indexes/:index/facet-search', 'search'],
  ['GET POST', '/indexes/:index/similar', 'search'],
  ['POST', '/multi-search', 'search', { inBody: searched }],

  ['POST PUT', '/indexes/:index/documents', 'documents.add', { creates: true }],
  ['GET', '/indexes/:index/documents', 'documents.get'],
  ['GET', '/indexes/:index/documents/*', 'documents.get'],
  ['POST', '/indexes/:index/documents/fetch', 'documents.get'],
  ['DELETE', '/indexes/:index/documents', 'documents.delete'],
  ['DELETE', '/indexes/:index/documents/*', 'documents.delete'],
  ['POST', '/indexes/:index/documents/delete', 'documents.delete'],
  ['POST', '/indexes/:index/documents/delete-batch', 'documents.delete'],

  ['POST', '/indexes', 'indexes.create', { inBody: created }],
  ['GET', '/indexes', 'indexes.get', { spans: 'indexes' }],
  ['GET', '/indexes/:index', 'indexes.get'],
  ['PATCH PUT', '/indexes/:index', 'indexes.update', { inBody: renamed }],
  ['DELETE', '/indexes/:index', 'indexes.delete'],
  ['POST', '/swap-indexes', 'indexes.swap', { inBody: swapped }],
  ['POST', '/indexes/:index/compact', 'indexes.compact'],

  ['GET', '/indexes/:index/settings', 'settings.get'],
  ['GET', '/indexes/:index/settings/*', 'settings.get'],
  [
    'PATCH POST PUT',
    '/indexes/:index/settings',
    'settings.update',
    { creates: true, inBody: joinedInSettings },
  ],
  [
    'PATCH POST PUT',
    '/indexes/:index/settings/foreign-keys',
    'settings.update',
    { creates: true, inBody: joined },
  ],
  ['PATCH POST PUT DELETE', '/indexes/:index/settings/*', 'settings.update', { creates: true }],
  ['DELETE', '/indexes/:index/settings', 'settings.update', { creates: true }],

  ['GET', '/tasks', 'tasks.get', { spans: 'tasks' }],
  ['GET', '/tasks/*', 'tasks.get', { spans: 'task' }],
  ['GET', '/indexes/:index/tasks', 'tasks.get'],
  ['GET', '/indexes/:index/tasks/*', 'tasks.get'],
  ['POST', '/tasks/cancel', 'tasks.cancel', { spans: 'taskChange' }],
  ['DELETE', '/tasks', 'tasks.delete', { spans: 'taskChange' }],
  ['GET', '/batches', 'tasks.get', { allIndexes: true }],
  ['GET', '/batches/*', 'tasks.get', { allIndexes: true }],

  ['GET', '/stats', 'stats.get', { spans: 'stats' }],
  ['GET', '/indexes/:index/stats', 'stats.get'],
  ['POST', '/dumps', 'dumps.create'],
  ['GET', '/dumps/*', 'dumps.get'],
  ['GET', '/dumps/*/status', 'dumps.get'],
  ['POST', '/snapshots', 'snapshots.create'],
  ['GET', '/metrics', 'metrics.get', { allIndexes: true }],
  ['POST DELETE', '/logs/stream', 'metrics.get', { allIndexes: true }],
  ['GET', '/experimental-features', 'experimental.get'],
  ['PATCH', '/experimental-features', 'experimental.update'],
  ['GET', '/network', 'network.get', { allIndexes: true }],
  ['PATCH', '/network', 'network.update', { allIndexes: true }],
  ['GET', '/version', 'version'],
];

const MATCHERS = ROUTES.map(([methods, path, action, extras]) => ({
  pattern: new RegExp(
    `^(?:${methods.replaceAll(' ', '|')}) ${path.replace('*', '[\\w-]+').replace(':index', '([\\w-]{1,400})')}/?$`,
  ),
  action,
  extras,
}));

/**
 * Returns the permissions that a request to Meilisearch needs. A path that contains anything but plain names,
 * such as a percent-escape, is not in the table and so needs every permission. That way no alternative
 * spelling can make the upstream treat it as a different route.
 */
export function requirementOf(method: string, path: string): RouteRequirement {
  const request = `${method} ${path}`;
  for (const { pattern, action, extras } of MATCHERS) {
    const match = pattern.exec(request);
    if (!match) continue;
    return { needs: { actions: [action], indexes: extras?.allIndexes ? ['*'] : match.slice(1) }, ...extras };
  }
  return { needs: EVERYTHING };
}

/** What follows `/keys` in a path, or null if it is another route. Meilisearch decodes a path before routing it. */
export function afterKeys(path: string): string | null {
  const decoded = path.replace(/%([0-7][\da-f])/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return /^[/\\]+keys(?![\w-])(.*)$/is.exec(decoded)?.[1] ?? null;
}
