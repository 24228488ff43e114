import { allowsAction } from './actions';

/** The permissions that a derived key has, or that a request requires. */
export interface Permissions {
  actions: readonly string[];
  /** Each entry is an index name, a `name*` pattern or `*`. */
  indexes: readonly string[];
}

export const EVERYTHING: Permissions = { actions: ['*'], indexes: ['*'] };

export const NOTHING: Permissions = { actions: [], indexes: [] };

export function isIndexName(text: unknown): text is string {
  return typeof text === 'string' && /^[\w-]{1,400}$/.test(text);
}

export function isIndexPattern(text: string): boolean {
  return text === '*' || isIndexName(text.replace(/\*$/, ''));
}

/** If `needed` is a pattern, every index that it could match must be allowed. */
export function allowsIndex(held: readonly string[], needed: string): boolean {
  return held.some((pattern) =>
    pattern.endsWith('*') ? needed.startsWith(pattern.slice(0, -1)) : needed === pattern,
  );
}

/** The same test as `allowsIndex`, for when thousands of names are compared with thousands of patterns. */
export function indexMatcher(held: readonly string[]): (needed: string) => boolean {
  const patterns = new Set(held);
  const starts = [...new Set(held.filter((it) => it.endsWith('*')).map(({ length }) => length - 1))];
  return (needed) => patterns.has(needed) || starts.some((end) => patterns.has(`${needed.slice(0, end)}*`));
}

/** As in Meilisearch, a key without indexes is refused even on the routes that name no index. */
export function permits(held: Permissions, { actions, indexes }: Permissions): boolean {
  return (
    held.indexes.length > 0 &&
    actions.every((action) => allowsAction(held.actions, action)) &&
    indexes.every(indexes.length > 1 ? indexMatcher(held.indexes) : (it) => allowsIndex(held.indexes, it))
  );
}

/** Such as `the action "search" on "movies"`. */
export function describePermissions({ actions, indexes }: Permissions): string {
  const quoted = (names: readonly string[]): string => `"${[...new Set(names)].slice(0, 5).join('", "')}"`;
  const where = indexes.includes('*')
    ? ' on all indexes'
    : indexes.length > 0
      ? ` on ${quoted(indexes)}`
      : ' on at least one index';
  return `the action${actions.length > 1 ? 's' : ''} ${quoted(actions)}${where}`;
}
