// Keyward's server uses this file too, so that the gateway, the auth hook and middleware find the same key.

/** A place in a request where its key may be. A header's name is in lower case. */
export type KeySource =
  { kind: 'bearer' | 'basic' | 'websocket'; name?: undefined } | { kind: 'header' | 'query'; name: string };

export interface FoundKey {
  key: string;
  source: KeySource;
}

export const DEFAULT_KEY_SOURCES: readonly string[] = ['header:x-api-key', 'bearer'];

/** In `curl -u KEY:x` and the like, a password shorter than this is a placeholder if the user name is longer. */
const MIN_PASSWORD_KEY_LENGTH = 16;
/** A subprotocol that announces the key, either as the next one or after a dot, as in "openai-insecure-api-key.KEY". */
const KEY_LABEL = /^(?:[\w-]*[_-])?(?:bearer|authorization|token|apikey|key)(?:\.|$)/i;
/** The names of real subprotocols are shorter than this, or have dots, or have no digit. */
const BARE_KEY = /^(?=\D*\d)[\w-]{24,}$/;

/** Reads `bearer`, `basic`, `websocket`, `header:NAME` or `query:NAME`. Returns null for anything else. */
export function parseKeySource(text: string): KeySource | null {
  const [, typedKind = '', name] = /^([a-z]+)(?: ?: ?([\w.-]{1,100}))?$/i.exec(text) ?? [];
  const kind = typedKind.toLowerCase();
  if (name === undefined)
    return kind === 'bearer' || kind === 'basic' || kind === 'websocket' ? { kind } : null;
  if (kind === 'header') return { kind, name: name.toLowerCase() };
  return kind === 'query' ? { kind, name } : null;
}

export function formatKeySource({ kind, name }: KeySource): string {
  return name === undefined ? kind : `${kind}:${name}`;
}

/** Returns the key from the first of `sources` that has one. `target` is the request's path and query. */
export function findKeyIn(
  sources: readonly KeySource[],
  header: (name: string) => string | null | undefined,
  target: string,
): FoundKey | undefined {
  for (const source of sources) {
    const key = keyAt(source, header, target);
    if (key) return { key, source };
  }
  return undefined;
}

function keyAt(
  source: KeySource,
  header: (name: string) => string | null | undefined,
  target: string,
): string | null | undefined {
  switch (source.kind) {
    case 'header':
      // Django REST framework's clients send "Api-Key KEY", and others "Token KEY" or the key alone.
      return source.name === 'authorization'
        ? header(source.name)?.replace(/^[a-z-]+ +/i, '')
        : header(source.name);
    case 'bearer':
      return credentials(header('authorization'), 'bearer ');
    case 'basic':
      return basicKey(credentials(header('authorization'), 'basic '));
    case 'query':
      return parametersOf(target)
        .filter((parameter) => nameOf(parameter) === source.name)
        .map((parameter) => decoded(parameter.split('=').slice(1).join('=')).trim())
        .find(Boolean);
    case 'websocket':
      return splitSubprotocols(header('sec-websocket-protocol')).key;
  }
}

function credentials(authorization: string | null | undefined, scheme: string): string | undefined {
  return authorization?.slice(0, scheme.length).toLowerCase() === scheme
    ? authorization.slice(scheme.length).trim()
    : undefined;
}

/** Some APIs take the key as the password, and some as the user name. */
function basicKey(encoded: string | undefined): string | undefined {
  try {
    const bytes = Uint8Array.from(atob(encoded ?? ''), (character) => character.charCodeAt(0));
    const [user = '', ...rest] = new TextDecoder().decode(bytes).split(':');
    const password = rest.join(':');
    return (password.length < Math.min(MIN_PASSWORD_KEY_LENGTH, user.length) ? user : password).trim();
  } catch {
    return undefined;
  }
}

export interface Subprotocols {
  key: string | undefined;
  /** The first of those that carried the key. A browser insists that the server picks one that it offered. */
  label: string | undefined;
  others: string[];
}

/** A browser cannot add a header to a WebSocket's handshake, so the key comes among the subprotocols that it offers. */
export function splitSubprotocols(header: string | null | undefined): Subprotocols {
  const offered = (header ?? '')
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
  const labelled = offered.findIndex((name) => KEY_LABEL.test(name));
  const at = labelled === -1 ? offered.findIndex((name) => BARE_KEY.test(name)) : labelled;
  const label = offered[at];
  if (label === undefined) return { key: undefined, label, others: offered };
  const attached = label.replace(KEY_LABEL, '');
  const key = attached || offered[at + 1];
  return {
    key: key && decoded(key),
    label,
    others: offered.filter((name) => name !== label && name !== key),
  };
}

/** Removes the query parameters that `sources` name from a path and query, and leaves the rest as it was written. */
export function withoutKeyParameters(sources: readonly KeySource[], target: string): string {
  if (!sources.some(({ kind }) => kind === 'query')) return target;
  const all = parametersOf(target);
  const kept = all.filter((parameter) =>
    sources.every(({ kind, name }) => kind !== 'query' || name !== nameOf(parameter)),
  );
  if (kept.length === all.length) return target;
  return target.slice(0, target.indexOf('?')) + (kept.length > 0 ? `?${kept.join('&')}` : '');
}

function parametersOf(target: string): string[] {
  const start = target.indexOf('?');
  return start === -1 ? [] : target.slice(start + 1).split('&');
}

function nameOf(parameter: string): string {
  return decoded(parameter.split('=', 1)[0] ?? '');
}

/** A "+" stays as it is, because keys in base64 have them and none has a space. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
