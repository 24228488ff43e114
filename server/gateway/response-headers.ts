import { HOP_BY_HOP_HEADERS } from '@/core/resources/apis/helpers/api-schemas';
import type { HeaderList } from '../http/respond';
import type { UrlContext } from './public-urls';
import { namedByConnection, OWN_COOKIE } from './request-headers';
import { URL_HEADERS } from './url-headers';

const DROPPED = new Set([...HOP_BY_HOP_HEADERS, 'x-keyward-cost']);

interface Returned {
  headers: HeaderList;
  /** Content-Length, which is not among `headers`. */
  length: string | undefined;
  type: string | undefined;
  /** Whether the upstream sent its own CORS headers. */
  hasCors: boolean;
}

/**
 * The headers for the client: the gateway's own, followed by the upstream's in their original order and case.
 * Hop-by-hop headers and duplicates of the gateway's headers are dropped, and URLs are made to lead to the gateway.
 */
export function returnedHeaders(call: UrlContext, raw: Buffer[], own: HeaderList): Returned {
  const returned: Returned = { headers: own.slice(), length: undefined, type: undefined, hasCors: false };
  let perConnection: string[] | undefined;
  for (let index = 0; index < raw.length; index += 2) {
    const name = raw[index]?.toString('latin1') ?? '';
    const value = raw[index + 1]?.toString('latin1') ?? '';
    const known = name.toLowerCase();
    if (known === 'connection')
      perConnection = namedByConnection(value)?.concat(perConnection ?? []) ?? perConnection;
    else if (known === 'content-length') returned.length = value;
    else if (known === 'content-type') returned.type = value;
    else if (known === 'access-control-allow-origin') returned.hasCors = true;

    // An upstream must not be able to sign a browser in to the dashboard, or out of it.
    const isOwnCookie = known === 'set-cookie' && OWN_COOKIE.test(value);
    const repeats = known === 'content-length' || (known.startsWith('x-') && own.includes(known));
    if (DROPPED.has(known) || isOwnCookie || repeats) continue;
    returned.headers.push(name, URL_HEADERS.get(known)?.(call, value) ?? value);
  }
  if (perConnection)
    returned.headers = own.concat(without(returned.headers.slice(own.length), perConnection));
  return returned;
}

function without(headers: HeaderList, names: string[]): HeaderList {
  return headers.filter((_, index) => !names.includes(headers[index - (index % 2)]?.toLowerCase() ?? ''));
}
