import type { IncomingMessage } from 'node:http';
import { bodyTooLarge } from '@/core/input/json-body';

const EMPTY = Buffer.alloc(0);

/**
 * A promise only if some of the body has yet to arrive. Past `limit` bytes it refuses at once, and the rest is
 * thrown away as it comes.
 */
export function readBody(request: IncomingMessage, limit: number): Buffer | Promise<Buffer> {
  if (Number(request.headers['content-length']) > limit || request.readableLength > limit)
    throw bodyTooLarge(limit);
  if (request.complete) return (request.read() as Buffer | null) ?? EMPTY;

  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
      else reject(bodyTooLarge(limit));
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', reject);
  });
}
