/** The actions that grant access to a route of the gateway's Meilisearch profile or of `/keys`, by family. */
export const ROUTED_ACTIONS = [
  'search',
  ...family('documents', 'add', 'get', 'delete'),
  ...family('indexes', 'create', 'get', 'update', 'delete', 'swap', 'compact'),
  ...family('settings', 'get', 'update'),
  ...family('tasks', 'get', 'cancel', 'delete'),
  'stats.get',
  'metrics.get',
  ...family('dumps', 'create', 'get'),
  'snapshots.create',
  ...family('experimental', 'get', 'update'),
  ...family('network', 'get', 'update'),
  'version',
  ...family('keys', 'get', 'create', 'update', 'delete'),
];

/**
 * Meilisearch also has these actions. They are accepted so that its keys can be imported, but they grant
 * access to nothing.
 */
export const UNROUTED_ACTIONS = [
  'tasks.compact',
  'export',
  'fields.post',
  'chatCompletions',
  ...family('chats', 'get', 'delete'),
  ...family('chatsSettings', 'get', 'update'),
  ...family('webhooks', 'get', 'create', 'update', 'delete'),
  ...family('dynamicSearchRules', 'get', 'create', 'update', 'delete'),
];

const ACTIONS = [...ROUTED_ACTIONS, ...UNROUTED_ACTIONS];
const READS_BY_ANOTHER_NAME = ['search', 'version', 'export', 'fields.post'];
const WITHOUT_WILDCARD = /^(keys|network|experimental)\./;

/**
 * Maps each action and wildcard to the actions that it covers. `*` also covers itself, which represents the
 * routes that have no named action.
 */
const MEANINGS = new Map<string, string[]>([
  ['*', ['*', ...ACTIONS]],
  [
    '*.get',
    [...ACTIONS.filter((name) => name.endsWith('.get') && name !== 'keys.get'), ...READS_BY_ANOTHER_NAME],
  ],
]);
for (const action of ACTIONS) {
  MEANINGS.set(action, [action]);
  if (!action.includes('.') || WITHOUT_WILDCARD.test(action)) continue;
  const wildcard = action.replace(/\.\w+$/, '.*');
  MEANINGS.set(wildcard, [...(MEANINGS.get(wildcard) ?? []), action]);
}

function family(name: string, ...verbs: string[]): string[] {
  return verbs.map((verb) => `${name}.${verb}`);
}

/** The action in its stored form, or null if there is none by this name. */
export function parseAction(typed: string): string | null {
  if (typed === 'indexes.add') return 'indexes.create';
  return MEANINGS.has(typed) ? typed : null;
}

/** If `needed` is a wildcard, every action that it covers must be held. */
export function allowsAction(held: readonly string[], needed: string): boolean {
  const parts = MEANINGS.get(needed) ?? ['*'];
  return parts.every((part) => held.some((name) => MEANINGS.get(name)?.includes(part)));
}
