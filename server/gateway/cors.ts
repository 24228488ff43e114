import type { IncomingMessage, ServerResponse } from 'node:http';
import type { GatewayApi } from '@/core/checking/verification/api-table';
import { header } from '../http/request-facts';
import type { HeaderList } from '../http/respond';

const PREFLIGHT_LIFETIME_SECONDS = '7200';

export function isPreflight({ method, headers }: IncomingMessage): boolean {
  return (
    method === 'OPTIONS' &&
    headers.origin !== undefined &&
    headers['access-control-request-method'] !== undefined
  );
}

/** A CORS preflight carries no key, so the gateway answers it for free and does not forward it. */
export function answerPreflight(request: IncomingMessage, response: ServerResponse, api: GatewayApi): void {
  const headers = ['vary', 'Access-Control-Request-Method, Access-Control-Request-Headers'];
  if (addCorsHeaders(headers, request, api)) {
    headers.push('access-control-allow-methods', header(request, 'access-control-request-method') ?? '');
    headers.push('access-control-allow-headers', header(request, 'access-control-request-headers') ?? '');
    headers.push('access-control-max-age', PREFLIGHT_LIFETIME_SECONDS);
  }
  response.writeHead(204, headers).end();
}

/**
 * Returns whether the request's origin is allowed. Credentials are never allowed, because a browser attaches cookies
 * automatically, whereas a key is sent deliberately.
 */
export function addCorsHeaders(
  headers: HeaderList,
  { headers: { origin } }: IncomingMessage,
  api: GatewayApi | undefined,
): boolean {
  if (origin === undefined) return false;
  const anyOrigin = !api || api.corsOrigins.includes('*');
  if (!anyOrigin) headers.push('vary', 'Origin');
  if (!anyOrigin && !api.corsOrigins.includes(origin)) return false;
  headers.push('access-control-allow-origin', anyOrigin ? '*' : origin, 'access-control-expose-headers', '*');
  return true;
}

export function corsHeaders(request: IncomingMessage, api: GatewayApi | undefined): HeaderList {
  const headers: HeaderList = [];
  addCorsHeaders(headers, request, api);
  return headers;
}
