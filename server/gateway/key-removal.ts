import { findKeyIn, splitSubprotocols, withoutKeyParameters } from '@/sdk/key-sources';
import type { HeaderList } from '../http/respond';
import type { Call } from './call';

/**
 * Returns what the upstream may get of one of the client's headers, or undefined for nothing. `name` is in lower case,
 * with hyphens. An Authorization header that did not carry the key may be the upstream's own, so it is kept.
 */
export function withoutKey(
  { api, foundKey, profile }: Call,
  name: string,
  value: string,
): string | undefined {
  const sources = api.rules.keySources;
  if (name === 'authorization') {
    if (profile) return undefined;
    if (!foundKey) return value;
    const { key, source } = foundKey;
    if (source.kind === 'bearer' || source.kind === 'basic' || value.includes(key)) return undefined;
    const own = findKeyIn(sources, (wanted) => (wanted === name ? value : undefined), '');
    return own?.key === key ? undefined : value;
  }
  if (name === 'sec-websocket-protocol' && sources.some(({ kind }) => kind === 'websocket'))
    return splitSubprotocols(value).others.join(', ') || undefined;
  // A page that was opened with a key in its URL names that URL in each request that it makes.
  if (name === 'referer') return withoutKeyParameters(sources, value);
  return api.rules.keyHeaders.includes(name) ? undefined : value;
}

/** A browser fails a WebSocket if it offered subprotocols and none was picked. If they all carried the key, the gateway picks. */
export function addKeySubprotocol(headers: HeaderList, { request, api }: Call): void {
  if (!api.rules.keySources.some(({ kind }) => kind === 'websocket')) return;
  const { label, others } = splitSubprotocols(request.headers['sec-websocket-protocol']);
  if (label !== undefined && others.length === 0) headers.push('sec-websocket-protocol', label);
}
