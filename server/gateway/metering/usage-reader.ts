import { EventUsage } from './event-usage';
import { JsonMembers } from './json-members';
import { TokenCount } from './token-count';

const NOTHING = Buffer.alloc(0);

/** Finds the tokens that a response reports, whether it is JSON or a stream of server-sent events. */
export class UsageReader {
  private readonly count = new TokenCount();
  private format: EventUsage | JsonMembers | undefined;
  /** Whether the client gets other bytes than the upstream sent. */
  readonly changesBody: boolean;

  constructor(contentType: string, hidesUsage: boolean) {
    const isStream = /^text\/event-stream\b/i.test(contentType);
    this.changesBody = isStream && hidesUsage;
    if (isStream) this.format = new EventUsage(this.count, hidesUsage);
  }

  get tokens(): number | undefined {
    return this.count.tokens;
  }

  /** True if an event was too large to be passed on. */
  get hasLostData(): boolean {
    return this.changesBody && this.format instanceof EventUsage && this.format.hasOverflowed;
  }

  /** Returns what to pass on to the client. */
  read(chunk: Buffer): Buffer {
    const format = (this.format ??= this.formatOf(chunk));
    if (format instanceof EventUsage) return format.read(chunk);
    format?.write(chunk);
    return chunk;
  }

  /** Returns whatever is still to be passed on. */
  end(): Buffer {
    return this.format instanceof EventUsage ? this.format.end() : NOTHING;
  }

  /** Some servers label a stream as plain text, so any other type is told by its first character. */
  private formatOf(chunk: Buffer): EventUsage | JsonMembers | undefined {
    const first = chunk.find((byte) => byte > 0x20 && byte < 0x80);
    if (first === undefined) return undefined;
    if ('dei:'.includes(String.fromCharCode(first))) return new EventUsage(this.count, false);
    return new JsonMembers(
      (name) => name === 'usage',
      ({ value }) => this.count.add(value),
    );
  }
}
