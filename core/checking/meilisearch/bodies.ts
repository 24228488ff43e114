import { isObject } from '@/core/base/input/is-object';
import { isIndexName } from './permissions';

/** Returns the indexes that a request body names. It throws `MalformedBody` if it cannot tell which they are. */
export type NamesInBody = (body: unknown) => string[];

/** `code` is the one that Meilisearch gives for the same mistake. */
export class MalformedBody extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

function asObject(value: unknown, what: string): Record<string, unknown> {
  if (isObject(value)) return value;
  throw new MalformedBody('bad_request', `${what} must be a JSON object.`);
}

function asArray(value: unknown, what: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw new MalformedBody('bad_request', `${what} must be a JSON array.`);
}

function asName(value: unknown, what: string): string {
  if (isIndexName(value)) return value;
  if (value === undefined) throw new MalformedBody('missing_index_uid', `${what} is required.`);
  throw new MalformedBody(
    'invalid_index_uid',
    `${what} must be a string of up to 400 letters, digits, hyphens and underscores.`,
  );
}

export const searched: NamesInBody = (body) => {
  const { queries, federation } = asObject(body, 'The body');
  const { facetsByIndex } = asObject(federation ?? {}, '"federation"');
  return [
    ...asArray(queries, '"queries"').map((it) => asName(asObject(it, 'Each query').indexUid, '"indexUid"')),
    ...Object.keys(asObject(facetsByIndex ?? {}, '"facetsByIndex"')).map((it) => asName(it, 'An index name')),
  ];
};

export const swapped: NamesInBody = (body) =>
  asArray(body, 'The body').flatMap((swap) => {
    const { indexes } = asObject(swap, 'Each swap');
    if (Array.isArray(indexes) && indexes.length === 2 && indexes.every(isIndexName)) return indexes;
    const code = indexes === undefined ? 'missing_swap_indexes' : 'invalid_swap_indexes';
    throw new MalformedBody(code, 'Each swap needs "indexes", with the names of two indexes.');
  });

export const created: NamesInBody = (body) => [asName(asObject(body, 'The body').uid, '"uid"')];

export const renamed: NamesInBody = (body) => {
  const { uid = null } = asObject(body, 'The body');
  return uid === null ? [] : [asName(uid, '"uid"')];
};

/** A foreign key puts another index's documents into this one's search results. */
export const joined: NamesInBody = (keys) =>
  asArray(keys ?? [], '"foreignKeys"').map((key) =>
    asName(asObject(key, 'Each foreign key').foreignIndexUid, '"foreignIndexUid"'),
  );

export const joinedInSettings: NamesInBody = (body) => joined(asObject(body, 'The body').foreignKeys);
