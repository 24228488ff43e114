import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { ERROR_STATUS, errorBody, errorHeaders, type KeywardError } from '@/core/errors';

export function sendJson(
  response: ServerResponse,
  status: number,
  body: object,
  headers?: OutgoingHttpHeaders,
): void {
  const text = JSON.stringify(body);
  response.writeHead(status, {
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(text),
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...headers,
  });
  response.end(text);
}

/** A failure in the main API's shape. */
export function sendError(response: ServerResponse, error: KeywardError): void {
  sendJson(response, ERROR_STATUS[error.code], errorBody(error), errorHeaders(error));
}
