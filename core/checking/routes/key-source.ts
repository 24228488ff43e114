/** A place in a request where its key may be. A header's name is in lower case. */
export type KeySource =
  { kind: 'bearer' | 'basic' | 'websocket'; name?: undefined } | { kind: 'header' | 'query'; name: string };

export const DEFAULT_KEY_SOURCES = ['header:x-api-key', 'bearer'];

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
