import type { IncomingMessage } from 'node:http';
import { type FoundKey, type KeySource, splitSubprotocols, withoutKeyParameters } from '@/sdk/key-sources';
import { header } from './request-facts';
import type { HeaderList } from './respond';

/**
 * A proxy can remove a header by name, but not one part of a query or a list. So these headers tell it what to send to the
 * API in their place.
 */
export function requestWithoutKey(
  request: IncomingMessage,
  sources: readonly KeySource[],
  found: FoundKey | undefined,
): HeaderList {
  const headers: HeaderList = [];
  const target = header(request, 'x-forwarded-uri') ?? '';
  const keyless = withoutKeyParameters(sources, target);
  if (keyless !== target) {
    // The "?" tells an empty query from a missing header. Caddy would read braces as a placeholder, such as {env.SECRET}.
    const query = keyless.slice(target.indexOf('?')) || '?';
    headers.push('x-keyward-query', query.replace(/[{}]/g, encodeURIComponent));
  }

  const offered = header(request, 'sec-websocket-protocol');
  if (offered)
    headers.push(
      'sec-websocket-protocol',
      found?.source.kind === 'websocket' ? withoutKey(offered) : offered,
    );
  return headers;
}

/** A browser insists that the API picks one that it offered, so if the only one holds the key, it has to stay. */
function withoutKey(offered: string): string {
  const { others, label = '' } = splitSubprotocols(offered);
  return others.join(', ') || label;
}
