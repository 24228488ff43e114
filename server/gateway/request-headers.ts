import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { IpRange } from '@/core/checking/verification/ip-addresses';
import { HOP_BY_HOP_HEADERS } from '@/core/resources/apis/helpers/api-schemas';
import { fromTrustedProxy, header } from '../http/request-facts';
import type { HeaderList } from '../http/respond';
import { addIdentityHeaders } from '../http/verdict-headers';
import type { Call, Admission } from './call';
import { withoutKey } from './key-removal';
import { prefixOf } from './public-urls';

/** Cookies ignore ports, so a browser sends the dashboard's cookies to the gateway too. */
export const OWN_COOKIE = /^\s*(__Host-)?keyward\./;

const DROPPED = new Set([
  ...HOP_BY_HOP_HEADERS,
  ...['host', 'expect', 'x-api-key', 'x-request-id', 'forwarded', 'x-real-ip'],
  // With these, an upstream would act on another method or path than the one that was checked.
  ...['x-http-method-override', 'x-http-method', 'x-method-override', 'x-original-url', 'x-rewrite-url'],
]);

/** These headers describe the original body, so they are dropped when the body has been rewritten. */
const ABOUT_THE_BODY = ['content-length', 'content-encoding'];

/** The headers for the upstream: the client's, except those that it must not see, followed by the gateway's own. */
export function forwardedHeaders(call: Call, admission: Admission | null, requestId: string): HeaderList {
  const { request, api, ip, address, outcome } = call;
  const readsResponse = api.meter === 'tokens' && outcome.isMetered;
  const { rawHeaders } = request;
  const perConnection = namedByConnection(request.headers.connection);
  const headers: HeaderList = [];
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const name = rawHeaders[index] ?? '';
    // CGI-style servers read "X_Keyward_User_Id" as "X-Keyward-User-Id".
    const known = name.toLowerCase().replaceAll('_', '-');
    if (DROPPED.has(known) || known.startsWith('x-keyward-') || known.startsWith('x-forwarded-')) continue;
    if (api.headers?.has(known) || perConnection?.includes(known)) continue;
    let value = withoutKey(call, known, rawHeaders[index + 1] ?? '');
    if (value === undefined || (readsResponse && known === 'accept-encoding')) continue;
    if (admission?.body && ABOUT_THE_BODY.includes(known)) continue;
    if (known === 'cookie' && value.includes('keyward.')) {
      value = value
        .split(';')
        .filter((cookie) => !OWN_COOKIE.test(cookie))
        .join(';')
        .trim();
      if (value === '') continue;
    }
    headers.push(name, value);
  }

  if (readsResponse && !api.headers?.has('accept-encoding')) headers.push('accept-encoding', 'identity');
  if (admission?.key) addIdentityHeaders(headers, admission.key);
  if (ip) headers.push('x-forwarded-for', ip);
  headers.push('x-forwarded-host', address.host, 'x-forwarded-proto', address.scheme ?? 'http');
  const prefix = prefixOf(call);
  if (prefix) headers.push('x-forwarded-prefix', prefix);
  headers.push('x-request-id', requestId);
  api.headers?.forEach(([name, value]) => headers.push(name, value));
  return headers;
}

/** A trusted proxy's id is kept, so that its logs and the upstream's agree. */
export function requestIdOf(request: IncomingMessage, proxies: IpRange[]): string {
  const given = fromTrustedProxy(request, proxies) ? header(request, 'x-request-id') : undefined;
  return given && /^[\w-]{1,64}$/.test(given) ? given : randomUUID();
}

/** The additional hop-by-hop headers that a `Connection` header lists. */
export function namedByConnection(connection: string | undefined): string[] | undefined {
  if (connection === undefined || connection === 'keep-alive') return undefined;
  return connection
    .toLowerCase()
    .split(',')
    .map((name) => name.trim());
}
