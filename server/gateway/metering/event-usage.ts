import { StringDecoder } from 'node:string_decoder';
import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { fieldsOf, parseJson } from '@/sdk/json';
import type { TokenCount } from './token-count';

/** The last event of OpenAI's Responses API repeats the whole response, which may have images in it. */
export const MAX_EVENT_CHARACTERS = 16 * 2 ** 20;
/** A quotation mark inside a JSON string is escaped, so generated text cannot match this. */
const HAS_USAGE = /"usage"\s*:\s*\{/;

/** Reads the usage in a stream of server-sent events, and can take out the event that has nothing else. */
export class EventUsage {
  hasOverflowed = false;
  private output = '';
  private readonly decoder = new StringDecoder();
  private readonly parser = createParser({
    maxBufferSize: MAX_EVENT_CHARACTERS,
    onEvent: (event) => this.onEvent(event),
    onComment: (comment) => this.write(`: ${comment}\n\n`),
    onRetry: (ms) => this.write(`retry: ${ms}\n\n`),
    onError: ({ type }) => (this.isStuck ||= type === 'max-buffer-size-exceeded'),
  });
  private isStuck = false;

  constructor(
    private readonly count: TokenCount,
    private readonly hidesUsage: boolean,
  ) {}

  /** Returns what to pass on to the client. */
  read(chunk: Buffer): Buffer {
    this.parser.feed(this.decoder.write(chunk));
    if (this.isStuck) {
      this.parser.reset();
      [this.isStuck, this.hasOverflowed] = [false, true];
    }
    return this.hidesUsage ? this.takeOutput() : chunk;
  }

  /** A last event counts even if no blank line follows it, as it does for the official clients. */
  end(): Buffer {
    this.parser.feed(`${this.decoder.end()}\n\n`);
    return this.takeOutput();
  }

  private onEvent({ event, id, data }: EventSourceMessage): void {
    if (HAS_USAGE.test(data)) {
      const fields = fieldsOf(parseJson(data));
      this.count.addEvent(fields);
      // A client that did not ask for usage reads `choices[0]` of every chunk.
      if (fields.usage && !fields.error && fieldsOf(fields.choices)[0] === undefined) return;
    }
    if (!this.hidesUsage) return;
    if (event !== undefined) this.write(`event: ${event}\n`);
    if (id !== undefined) this.write(`id: ${id}\n`);
    this.write(`data: ${data.replaceAll('\n', '\ndata: ')}\n\n`);
  }

  private write(text: string): void {
    if (this.hidesUsage) this.output += text;
  }

  private takeOutput(): Buffer {
    const output = Buffer.from(this.output);
    this.output = '';
    return output;
  }
}
