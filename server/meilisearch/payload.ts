import type { IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { brotliDecompress, unzip } from 'node:zlib';
import { invalidField, isKeywardError } from '@/core/base/errors';
import { withoutRepeatedFields } from '@/core/checking/meilisearch/repeated-fields';
import { bodyTooLarge, parseJson } from '@/core/http/json-body';
import { readBody } from '../http/read-body';
import { errorCode } from '../start-error';
import { MeilisearchError } from './errors';

const DECODERS = new Map([
  ['gzip', promisify(unzip)],
  ['deflate', promisify(unzip)],
  ['br', promisify(brotliDecompress)],
]);

export interface Payload {
  value: unknown;
  /** After decompression. */
  bytes: Buffer;
}

/** Reads a JSON body, which Meilisearch's clients may compress. `limit` applies before and after decompression. */
export async function readPayload(request: IncomingMessage, limit: number): Promise<Payload> {
  const type = request.headers['content-type'];
  if (!/^application\/json\s*(;|$)/i.test(type ?? '')) {
    const code = type === undefined ? 'missing_content_type' : 'invalid_content_type';
    throw new MeilisearchError(415, code, 'Send the body with "Content-Type: application/json".');
  }
  const sent = await readBody(request, limit);
  if (sent.length === 0) throw new MeilisearchError(400, 'missing_payload', 'The request needs a JSON body.');
  const decode = DECODERS.get(request.headers['content-encoding']?.toLowerCase() ?? '');
  try {
    const bytes = decode ? await decode(sent, { maxOutputLength: limit }) : sent;
    if (/^\s*$/.test(bytes.toString('latin1'))) throw invalidField('', 'The body has only white space.');
    return { value: parseJson(bytes), bytes };
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') throw bodyTooLarge(limit);
    const message = isKeywardError(error) ? error.message : 'The body does not match its Content-Encoding.';
    throw new MeilisearchError(400, 'malformed_payload', message);
  }
}

/** The bytes to forward, which no parser can read as anything but the value that was checked. */
export function unambiguous({ value, bytes }: Payload): Buffer {
  try {
    const rewritten = withoutRepeatedFields(bytes.toString(), value);
    return rewritten === null ? bytes : Buffer.from(rewritten);
  } catch (error) {
    const cause = error instanceof RangeError ? 'is nested too deeply' : 'is not valid JSON';
    throw new MeilisearchError(400, 'malformed_payload', `The body ${cause}.`);
  }
}

/** On the gateway, a client that sent "Expect: 100-continue" waits for this before it sends its body. */
export function sendContinue(request: IncomingMessage, response: ServerResponse): void {
  if (request.headers.expect) response.writeContinue();
}
