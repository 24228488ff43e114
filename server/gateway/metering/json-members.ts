import { parseJson } from '@/sdk/json';

export interface JsonMember {
  name: string;
  /** Undefined if it is malformed, or if the member has more than `MAX_MEMBER_BYTES`. */
  value: unknown;
  /** Where its name begins and its value ends, with the white space around them. */
  start: number;
  end: number;
}

const MAX_MEMBER_BYTES = 64 * 1024;
const MAX_NAME_BYTES = 256;

const [QUOTE, BACKSLASH, COLON, COMMA, OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] =
  Buffer.from('"\\:,{}[]');
const BYTE_ORDER_MARK = Buffer.from('\ufeff');
/** What JSON has outside its strings. Python also writes NaN and Infinity. */
const OUTSIDE_STRINGS = new Uint8Array(256);
for (const byte of Buffer.from('{}[]:," \t\r\n0123456789+-.eEtrufalsnNIiy')) OUTSIDE_STRINGS[byte] = 1;

/**
 * Picks some members out of JSON objects that arrive in chunks, and looks only at their top level. It keeps nothing else and
 * builds no values, which a parser would do for every number in a hundred megabytes of embeddings.
 */
export class JsonMembers {
  private offset = 0;
  private objects = 0;
  private isMalformed = false;
  private depth = 0;
  private inString = false;
  private isEscaped = false;
  private memberStart = 0;
  /** Null once the current member is known not to be wanted. */
  private name: string | null | undefined;
  /** The current member's name, and then its value, as far as they were in earlier chunks. */
  private pieces: Buffer[] = [];
  private size = 0;

  constructor(
    private readonly isWanted: (name: string) => boolean,
    private readonly onMember: (member: JsonMember) => void,
  ) {}

  /** Whether all that was written has the shape of exactly one object. */
  get isOneObject(): boolean {
    return !this.isMalformed && this.objects === 1 && this.depth === 0;
  }

  write(chunk: Buffer): void {
    let from = 0;
    for (let at = 0; at < chunk.length && !this.isMalformed; at++) {
      if (this.inString) {
        at = this.skipString(chunk, at);
        continue;
      }
      const byte = chunk[at] ?? 0;
      if (this.depth === 0) {
        if (byte === OPEN_OBJECT) [this.depth, this.memberStart, from] = [1, this.offset + at + 1, at + 1];
        else if (!isSpace(byte) && byte !== BYTE_ORDER_MARK[this.offset + at]) this.isMalformed = true;
      } else if (!OUTSIDE_STRINGS[byte]) this.isMalformed = true;
      else if (byte === QUOTE) this.inString = true;
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) this.depth++;
      else if (this.depth > 1) this.depth -= Number(byte === CLOSE_OBJECT || byte === CLOSE_ARRAY);
      else if (byte === CLOSE_ARRAY) this.isMalformed = true;
      else if (byte === COLON || byte === COMMA || byte === CLOSE_OBJECT) {
        this.keep(chunk, from, at);
        from = at + 1;
        if (byte === COLON) this.endName();
        else this.endMember(this.offset + at, byte === CLOSE_OBJECT);
      }
    }
    if (this.depth > 0 && !this.isMalformed) this.keep(chunk, from, chunk.length);
    this.offset += chunk.length;
  }

  /** Returns the place of the closing quotation mark, or the end of the chunk. */
  private skipString(chunk: Buffer, from: number): number {
    let at = from + Number(this.isEscaped);
    while (at < chunk.length && chunk[at] !== QUOTE) at += chunk[at] === BACKSLASH ? 2 : 1;
    this.isEscaped = at > chunk.length;
    this.inString = at >= chunk.length;
    return at;
  }

  private keep(chunk: Buffer, from: number, to: number): void {
    if (this.name === null) return;
    this.size += to - from;
    if (this.size <= MAX_MEMBER_BYTES) this.pieces.push(Buffer.from(chunk.subarray(from, to)));
  }

  private take(): string | undefined {
    const text = this.size <= MAX_MEMBER_BYTES ? Buffer.concat(this.pieces).toString().trim() : undefined;
    [this.pieces, this.size] = [[], 0];
    return text;
  }

  private endName(): void {
    const text = this.take();
    // A long name is never wanted, but a name that is padded out of sight might be.
    const name = text && (text.length <= MAX_NAME_BYTES ? parseJson(text) : '');
    if (typeof name !== 'string' || text === '' || this.name !== undefined) this.isMalformed = true;
    else this.name = this.isWanted(name) ? name : null;
  }

  private endMember(end: number, endsObject: boolean): void {
    const { name, memberStart: start } = this;
    const text = name === null ? undefined : this.take();
    if (typeof name === 'string') this.onMember({ name, value: text && parseJson(text), start, end });
    else if (name === undefined && text !== '') this.isMalformed = true;
    [this.name, this.memberStart] = [undefined, end + 1];
    if (endsObject) [this.depth, this.objects] = [0, this.objects + 1];
  }
}

function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}
