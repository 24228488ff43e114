import { Readable } from 'node:stream';
import type { Download, Upload } from '@/core/input/files';

export function uploadOf({ body }: Request): Upload {
  return async function* () {
    if (body) yield* body as unknown as AsyncIterable<Uint8Array>;
  };
}

/** A failure in mid-file cuts the connection, so that the client cannot take a part for the whole. */
export function fileResponse(status: number, type: string, { name, body }: Download): Response {
  return new Response(Readable.toWeb(Readable.from(body, { objectMode: false })) as ReadableStream, {
    status,
    headers: {
      'cache-control': 'no-store',
      'content-type': type,
      'content-disposition': `attachment; filename="${name}"`,
    },
  });
}
