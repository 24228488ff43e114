import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { invalidField, type KeywardError } from '@/core/base/errors';
import { unicodeEncodingOf } from '@/core/base/input/unicode-encoding';
import { MAX_ROWS } from '../helpers/import-limits';
import { countLineBreaks, peek, tooLarge, unreadable } from './source';

const MAX_LINES = 20 * MAX_ROWS;

/**
 * What text in other code pages looks like when it is read as Windows-1252: runs of accented letters, and
 * symbols inside words.
 */
const NOT_WESTERN = /[¡-ÿ]{4}|(?<![a-z])[À-ÿ]{3}(?![a-z])|[a-z][£¥¹³¾¼¿¯ƒ„‚†‡‰ˆ˜‹›¤¢¡][a-z]|\uFFFD/i;

/** Turns a file's bytes into text whose lines end in "\n". */
export class TextReader {
  /** Undefined as long as the file has contained only ASCII. */
  encoding: string | undefined;
  /** Whether the encoding is only a guess. */
  guessed = false;
  private line = 1;

  constructor(chosen: string | undefined) {
    if (chosen && (!iconv.encodingExists(chosen) || /^(base64|hex)$/.test(chosen)))
      throw invalidField('encoding', 'Expected an encoding such as "windows-1250" or "shift_jis".');
    this.encoding = chosen || undefined;
  }

  async *read(file: AsyncIterable<Buffer>): AsyncIterable<string> {
    const [head, bytes] = await peek(file, 4);
    this.encoding = unicodeEncodingOf(Buffer.concat(head)) ?? this.encoding;

    let afterReturn = false;
    for await (const piece of this.encoding ? this.decode(bytes, this.encoding) : this.detect(bytes)) {
      if (piece === '') continue;
      const text = piece.slice(afterReturn && piece.startsWith('\n') ? 1 : 0).replace(/\r\n?/g, '\n');
      afterReturn = piece.endsWith('\r');
      if (text.includes('\0'))
        throw unreadable(`This is not a text file: line ${this.lineAt(text, text.indexOf('\0'))} has a NUL.`);
      this.line += countLineBreaks(text);
      if (this.line > MAX_LINES)
        throw tooLarge(`The file has more than ${MAX_LINES.toLocaleString('en')} lines. Split it.`);
      yield text;
    }
  }

  private async *decode(bytes: AsyncIterable<Buffer>, encoding: string): AsyncIterable<string> {
    const decoder = iconv.getDecoder(encoding);
    const checked = (text = ''): string => {
      const at = text.indexOf('\uFFFD');
      if (at !== -1) throw this.refusal(text, at, `is not valid ${encoding}`);
      return text;
    };
    for await (const piece of bytes) yield checked(decoder.write(piece));
    yield checked(decoder.end());
  }

  /** The first character beyond ASCII decides between UTF-8 and Windows-1252, and all others must agree. */
  private async *detect(bytes: AsyncIterable<Buffer>): AsyncIterable<string> {
    let held: Buffer = Buffer.alloc(0);
    for await (const piece of bytes) {
      const all = Buffer.concat([held, piece]);
      // Cut after a space or a control character, so that neither a character nor a word is split.
      const end = all.findLastIndex((byte) => byte <= 0x20) + 1 || lastAscii(all);
      held = all.subarray(end);
      yield this.decodeWhole(all.subarray(0, end));
    }
    yield this.decodeWhole(held);
  }

  private decodeWhole(bytes: Buffer): string {
    if (isAscii(bytes)) return bytes.toString();
    if (!this.guessed && isUtf8(bytes)) return bytes.toString((this.encoding = 'utf-8'));

    const text = iconv.decode(bytes, 'windows-1252');
    for (const { 0: run, index } of bytes.toString('latin1').matchAll(/[\x80-\xFF]+/g)) {
      const encoding = isUtf8(Buffer.from(run, 'latin1')) ? 'utf-8' : 'windows-1252';
      if ((this.encoding ??= encoding) !== encoding)
        throw this.refusal(text, index, 'seems to be in another encoding than the lines before it');
    }
    const at = text.search(NOT_WESTERN);
    if (at !== -1) throw this.refusal(text, at, 'is neither UTF-8 nor Western European text');
    this.guessed = true;
    return text;
  }

  private refusal(text: string, at: number, cause: string): KeywardError {
    return unreadable(
      `Line ${this.lineAt(text, at)} ${cause}. Save the file as UTF-8, or name its code page with the encoding option, such as "windows-1251".`,
    );
  }

  private lineAt(text: string, at: number): number {
    return this.line + countLineBreaks(text.slice(0, at));
  }
}

/**
 * Finds where to split text that has no spaces. Text with no ASCII at all is split anyway, so that the buffer
 * stays small.
 */
function lastAscii(bytes: Buffer): number {
  return bytes.findLastIndex((byte) => byte < 0x80) + 1 || (bytes.length > 64 * 1024 ? bytes.length : 0);
}
