import { crc32 } from 'node:zlib';
import { SaxesParser } from 'saxes';
import { type Entry, fromBufferPromise, type ZipFile } from 'yauzl';
import { isKeywardError } from '@/core/base/errors';
import { MAX_FILE_BYTES, MAX_ROW_LENGTH } from '../../helpers/import-limits';
import { MAX_NESTING, MAX_WORKBOOK_BYTES, MAX_WORKBOOK_PARTS } from '../file-limits';
import { tooLarge, unreadable } from '../source';

export const WORKBOOK_TOO_LARGE =
  'A workbook may have 64 MiB, and 256 MiB after decompression. Split it, or save its sheet as CSV.';
export const DAMAGED =
  'The workbook or ZIP archive is damaged or cut off. Save it again, or save its sheet as CSV.';

/** Element names come without their namespace prefix, which some programs write. */
export interface XmlHandlers {
  open(name: string, attributes: Record<string, string | undefined>): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** The XML parts of a workbook, which is a ZIP archive. */
export class Archive {
  private readonly counted = new Set<Entry>();
  private size = 0;

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
  ) {}

  static async open(bytes: AsyncIterable<Buffer>): Promise<Archive> {
    const pieces: Buffer[] = [];
    let length = 0;
    for await (const piece of bytes) {
      if ((length += piece.length) > MAX_WORKBOOK_BYTES) throw tooLarge(WORKBOOK_TOO_LARGE);
      pieces.push(piece);
    }
    try {
      const zip = await fromBufferPromise(Buffer.concat(pieces));
      if (zip.entryCount > MAX_WORKBOOK_PARTS)
        throw tooLarge(
          `A workbook may have ${MAX_WORKBOOK_PARTS.toLocaleString('en')} parts. Save its sheet as CSV.`,
        );
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Archive(zip, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Yields whenever the handlers have been given another piece of the part. */
  async *stream(path: string, handlers: XmlHandlers): AsyncIterable<void> {
    try {
      const entry = this.withinLimit(path);
      const bytes: AsyncIterable<Buffer> = await this.zip.openReadStreamPromise(entry);
      const decoder = new TextDecoder();
      let checksum = 0;
      const parser = new SaxesParser();
      const progress = listen(parser, handlers);
      for await (const piece of bytes) {
        // The parser holds a tag or a text in memory until it ends.
        if ((progress.sinceTag += piece.length) > 8 * MAX_ROW_LENGTH)
          throw tooLarge('The workbook has a cell or tag of over 1 MiB.');
        checksum = crc32(piece, checksum);
        parser.write(decoder.decode(piece, { stream: true }));
        yield;
      }
      parser.close();
      if (checksum !== entry.crc32) throw unreadable(DAMAGED);
    } catch (error) {
      throw damaged(error);
    }
  }

  async read(path: string, handlers: XmlHandlers): Promise<void> {
    const pieces = this.stream(path, handlers)[Symbol.asyncIterator]();
    while (!(await pieces.next()).done);
  }

  /** The declared size can be trusted, because yauzl fails as soon as a part exceeds it. */
  private withinLimit(path: string): Entry {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw unreadable(DAMAGED);
    if (entry.isEncrypted()) throw unreadable('This ZIP archive is encrypted. Unpack it first.');
    if (!this.counted.has(entry)) this.size += entry.uncompressedSize;
    this.counted.add(entry);
    if (this.size > MAX_FILE_BYTES) throw tooLarge(WORKBOOK_TOO_LARGE);
    return entry;
  }
}

function listen(parser: SaxesParser, handlers: XmlHandlers): { sinceTag: number } {
  const progress = { sinceTag: 0 };
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let depth = 0;
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_NESTING) throw unreadable(DAMAGED);
    progress.sinceTag = 0;
    handlers.open(local(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    handlers.close?.(local(name));
  });
  for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => handlers.text?.(text));
  return progress;
}

/** The libraries' own errors may quote the file, so they are never passed on. */
function damaged(error: unknown): Error {
  return isKeywardError(error) ? error : unreadable(DAMAGED);
}
