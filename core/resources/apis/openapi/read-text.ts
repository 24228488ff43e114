import iconv from 'iconv-lite';
import { isUtf8 } from 'node:buffer';
import type { Upload } from '@/core/base/input/files';
import { unicodeEncodingOf } from '@/core/base/input/unicode-encoding';
import { badDocument, documentTooLarge, MAX_DOCUMENT_BYTES } from './document';

/** Reads an uploaded document, and stops as soon as it passes the size limit. */
export async function readText(file: Upload): Promise<string> {
  if ((file.size ?? 0) > MAX_DOCUMENT_BYTES) throw documentTooLarge();
  const chunks: Uint8Array[] = [];
  let size = 0;
  // Leaving a `for await` loop early would close the connection before the refusal is sent.
  const iterator = file()[Symbol.asyncIterator]();
  const next = (): Promise<IteratorResult<Uint8Array, unknown>> =>
    iterator.next().catch(() => Promise.reject(badDocument('The document could not be read to its end.')));
  for (let chunk = await next(); !chunk.done; chunk = await next()) {
    size += chunk.value.length;
    if (size > MAX_DOCUMENT_BYTES) throw documentTooLarge();
    chunks.push(chunk.value);
  }
  const bytes = Buffer.concat(chunks);
  const encoding = unicodeEncodingOf(bytes) ?? 'utf-8';
  if (encoding === 'utf-8' && !isUtf8(bytes))
    throw badDocument(
      'The document is not Unicode text. Send it as uncompressed JSON or YAML, saved as UTF-8.',
    );
  return iconv.decode(bytes, encoding);
}
