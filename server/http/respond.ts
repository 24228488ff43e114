import type { ServerResponse } from 'node:http';
import { ERROR_STATUS, errorBody, errorHeaders, type KeywardError } from '@/core/errors';

import { inBatch } from './batch';

/** Names and values in turn, which is the form that Node and undici take most cheaply. */
export type HeaderList = string[];

export function sendJson(response: ServerResponse, status: number, body: object, extra?: HeaderList): void {
  const text = JSON.stringify(body);
  const headers = [
    'content-type',
    'application/json',
    'content-length',
    String(Buffer.byteLength(text)),
    'cache-control',
    'no-store',
    'x-content-type-options',
    'nosniff',
  ];
  response.writeHead(status, extra ? headers.concat(extra) : headers);
  inBatch(() => response.end(text));
}

/** A failure in the main API's shape. */
export function sendError(response: ServerResponse, error: KeywardError): void {
  sendJson(response, ERROR_STATUS[error.code], errorBody(error), Object.entries(errorHeaders(error)).flat());
}
