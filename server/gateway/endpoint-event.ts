import { createParser, type EventSourceMessage } from 'eventsource-parser';

/** How far into a stream its first event is looked for. */
const MAX_BYTES = 8192;
const ENDPOINT_LINE = /^(?:\xef\xbb\xbf)?event: ?endpoint[\r\n]/m;
const DATA_FIELD = /^data: ?/m;
const LOOKS_LIKE_URL = /^[\w/.]\S*$/;

/**
 * MCP's SSE transport begins with an `endpoint` event, which tells the client where to post its messages. This rewrites
 * that URL. Bytes are held back only between the event's name and its end, so no other stream is delayed.
 */
export class EndpointEvent {
  /** Whether the rest of the stream needs no attention. */
  isOver = false;
  /** The stream so far, with a character for each byte. */
  private text = '';
  private passed = 0;

  constructor(private readonly rewrite: (url: string) => string) {}

  /** Takes the next chunk, and returns what to send now. */
  pass(chunk: Buffer): Buffer {
    this.text += chunk.toString('latin1');
    const event = firstEvent(this.text.slice(0, MAX_BYTES));
    if (event?.event === 'endpoint' && LOOKS_LIKE_URL.test(event.data)) this.replace(event.data);
    this.isOver = event !== undefined || this.text.length >= MAX_BYTES;
    const name = this.isOver ? null : ENDPOINT_LINE.exec(this.text);
    return this.release(name ? name.index + name[0].length : this.text.length);
  }

  /** Returns what is still held back when the stream ends. */
  rest(): Buffer {
    return this.release(this.text.length);
  }

  private replace(url: string): void {
    const field = DATA_FIELD.exec(this.text);
    const start = field ? field.index + field[0].length : -1;
    // An event may name itself after its data, which may have been sent by then.
    if (start < this.passed) return;
    this.text = this.text.slice(0, start) + this.rewrite(url) + this.text.slice(start + url.length);
  }

  private release(end: number): Buffer {
    const bytes = Buffer.from(this.text.slice(this.passed, end), 'latin1');
    this.passed = end;
    return bytes;
  }
}

function firstEvent(text: string): EventSourceMessage | undefined {
  let first: EventSourceMessage | undefined;
  // After a CR the parser waits to see whether an LF follows, but the line has ended either way.
  createParser({ onEvent: (event) => (first ??= event) }).feed(text.endsWith('\r') ? `${text}\n` : text);
  return first;
}
