import type { Columns } from '../helpers/columns';
import { namesAKey } from './find-header';

/** The property names under which an API response usually contains its list. */
const LIST_NAME = /^(keys|api_?keys|tokens|results|data|items|rows|records)$/i;
const KONG_LIST_NAME = /^(consumers|keyauth_credentials)$/;
/** Some responses have one more object around their list, as in `{"data": {"keys": […]}}`. */
const WRAPPER_NAME = /^(data|result|response)$/i;

/** A property's name, if there is one, and a value, which may be cut short, or a bracket. */
const TOKEN = /(?:"((?:[^"\\]|\\.)*)"\s*:\s*)?("(?:[^"\\]|\\.)*"?|[[\]{}]|[^\s,:"[\]{}]+)/g;

/** A property of a document's first object, or of an object in it. `opening` is its value's first character. */
export interface Property {
  path: string[];
  opening: string;
}

/** Where a document has its records. */
export interface Layout {
  /** Whether this value is a list of records, or an object of records by key. */
  holdsRecords(property: Property): boolean;
  /** False if each top-level object is itself a record. */
  hasEnvelope: boolean;
  /** Whether the object has a list of records and is not one itself, so that a list of such objects is several pages. */
  isPage: boolean;
  /** Kong's declarative configuration, as decK writes it. */
  isKong: boolean;
}

/** Decides from the properties of a document's first object where its records are. */
export function layoutOf(properties: Property[], columns: Columns): Layout {
  const within = (...parent: string[]): Property[] =>
    properties.filter(
      ({ path }) => path.length === parent.length + 1 && parent.every((name, at) => path[at] === name),
    );
  const namesOf = (some: Property[]): string[] => some.map(({ path }) => path.at(-1) ?? '');
  const isKeyed = (some: Property[]): boolean =>
    some.length > 0 &&
    some.every(({ opening }) => opening === '{') &&
    !namesOf(some).some((name) => LIST_NAME.test(name) || WRAPPER_NAME.test(name)) &&
    !namesAKey(namesOf(some), columns);
  const isRecord = namesAKey(namesOf(within()), columns);
  const has = (pattern: RegExp): boolean => namesOf(within()).some((name) => pattern.test(name));
  const isKong = has(/^_format_version$/) || (!isRecord && has(KONG_LIST_NAME) && !has(LIST_NAME));

  function holdsRecords({ path, opening }: Property): boolean {
    const [first = '', second = ''] = path;
    if (opening === '[' && path.length === 1) return (isKong ? KONG_LIST_NAME : LIST_NAME).test(first);
    if (isRecord || isKong) return false;
    if (opening === '[') return path.length === 2 && WRAPPER_NAME.test(first) && LIST_NAME.test(second);
    if (opening !== '{') return false;
    return path.length === 0 ? keyedAtTop : path.length === 1 && keyedLists.has(first);
  }
  const keyedAtTop = isKeyed(within());
  const keyedLists = new Set(
    [...new Set(namesOf(within()))].filter((name) => LIST_NAME.test(name) && isKeyed(within(name))),
  );
  const hasEnvelope = isKong || keyedAtTop || properties.some(holdsRecords);
  return { holdsRecords, hasEnvelope, isPage: hasEnvelope && !isRecord && !keyedAtTop, isKong };
}

/** The properties of the first object in JSON that may be cut short, two levels deep. */
export function firstProperties(start: string): Property[] {
  const properties: Property[] = [];
  const open: (string | undefined)[] = [];
  for (const [, name, value = ''] of start.slice(start.indexOf('{') + 1).matchAll(TOKEN)) {
    const opening = value.charAt(0);
    if (name !== undefined && open.length < 2)
      properties.push({ path: [...open.map(String), name], opening });
    if (opening === '{' || opening === '[') open.push(name);
    else if (opening !== '}' && opening !== ']') continue;
    else if (open.length === 0) break;
    else open.pop();
  }
  return properties;
}
