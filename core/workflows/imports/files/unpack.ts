import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip, type ZlibOptions } from 'node:zlib';
import { extract } from 'tar-stream';
import { isKeywardError } from '@/core/base/errors';
import { FILE_TOO_LARGE, MAX_FILE_BYTES } from '../helpers/import-limits';
import { peek, tooLarge, unreadable } from './source';

/**
 * Decompressing is much faster than parsing, so this much is decompressed in advance to check it against the
 * size limit.
 */
const LOOK_AHEAD_BYTES = 8 * 1024 * 1024;

const NOT_TEXT: [start: RegExp, advice: string][] = [
  [/^(BZh\d1AY|\xFD7zXZ|\(\xB5\/\xFD|7z\xBC\xAF)/, 'Only gzip compression can be read. Unpack the file.'],
  [
    /^--.*\r\ncontent-disposition: *form-data/i,
    'This is a form. Send the file itself as the body, as `curl --data-binary @FILE` does.',
  ],
];

/**
 * Returns the bytes of a file's text, decompressing it or extracting it from a Meilisearch dump if necessary.
 */
export async function unpack(
  file: AsyncIterable<Buffer>,
): Promise<{ bytes: AsyncIterable<Buffer>; isDump?: boolean; isZip?: boolean }> {
  let [start, bytes] = await startOf(file);
  if (start.startsWith('\x1F\x8B')) [start, bytes] = await startOf(await decompress(bytes));
  if (start.startsWith('ustar', 257)) return { bytes: keysOfDump(bytes), isDump: true };
  if (start.startsWith('PK\x03\x04')) return { bytes, isZip: true };
  if (start.startsWith('\xD0\xCF\x11\xE0')) throw unreadable(await compoundFileAdvice(bytes));
  const advice = NOT_TEXT.find(([pattern]) => pattern.test(start))?.[1];
  if (advice) throw unreadable(advice);
  return { bytes };
}

/** An encrypted .xlsx workbook is wrapped in the same container as an old .xls one. */
async function compoundFileAdvice(bytes: AsyncIterable<Buffer>): Promise<string> {
  const [head] = await peek(bytes, LOOK_AHEAD_BYTES);
  return Buffer.concat(head).includes('EncryptedPackage', 0, 'utf16le')
    ? 'This workbook is encrypted. Remove its password, or save its sheet as CSV.'
    : 'This is an old Excel workbook (.xls), which cannot be read. Save it as .xlsx or CSV, with no password.';
}

async function startOf(bytes: AsyncIterable<Buffer>): Promise<[string, AsyncIterable<Buffer>]> {
  const [head, whole] = await peek(bytes, 512);
  return [Buffer.concat(head).toString('latin1', 0, 512), whole];
}

async function decompress(bytes: AsyncIterable<Buffer>): Promise<AsyncIterable<Buffer>> {
  const [head, whole] = await peek(bytes, LOOK_AHEAD_BYTES);
  const trial = inflate(head, { finishFlush: constants.Z_SYNC_FLUSH, chunkSize: 1024 * 1024 });
  while (!(await trial.next()).done);
  return inflate(whole, {});
}

async function* inflate(
  bytes: Iterable<Buffer> | AsyncIterable<Buffer>,
  options: ZlibOptions,
): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const piece of through<Buffer>(bytes, createGunzip(options))) {
      size += piece.length;
      if (size > MAX_FILE_BYTES) throw tooLarge(FILE_TOO_LARGE);
      yield piece;
    }
  } catch (error) {
    throw damaged(error);
  }
}

/** The rest of the archive is read too, since its checksum is at its end. */
async function* keysOfDump(bytes: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let found = false;
  try {
    for await (const entry of through(bytes, extract())) {
      // In the dumps of older versions, the file has no extension.
      if (/^(\.\/)?keys(\.jsonl)?$/.test(entry.header.name)) {
        found = true;
        yield* entry as AsyncIterable<Buffer>;
      } else entry.resume();
    }
  } catch (error) {
    throw damaged(error);
  }
  if (!found) {
    throw unreadable(
      'This archive has no keys.jsonl, as a dump of Meilisearch 1.0 or later has. A dump of Keyward is loaded with `keyward restore`.',
    );
  }
}

function through<Piece>(
  bytes: Iterable<Buffer> | AsyncIterable<Buffer>,
  stream: NodeJS.WritableStream & AsyncIterable<Piece>,
): AsyncIterable<Piece> {
  // A failure destroys `stream`, and so reaches whoever reads it.
  pipeline(Readable.from(bytes), stream, () => undefined);
  return stream;
}

function damaged(error: unknown): Error {
  return isKeywardError(error) ? error : unreadable('The archive is damaged or cut off.');
}
