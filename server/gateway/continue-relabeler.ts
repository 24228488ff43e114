/** Where the status code begins in "HTTP/1.1 200 OK". */
const STATUS_AT = 9;
const [LF, CR, ZERO, ONE, NINE] = [0x0a, 0x0d, 0x30, 0x31, 0x39] as const;

/** The unassigned status that stands for an upstream's "100 Continue". */
export const RELABELED_CONTINUE = 109;

/**
 * HTTP lets a server send "100 Continue" unasked, and undici then drops the connection, though it accepts any other
 * interim status. So this follows each response up to its final status, and relabels a 100 before undici reads it.
 */
export class ContinueRelabeler {
  /** How many bytes of the current head have been read, or -1 once the final response has begun. */
  private position = -1;
  private lineLength = 0;
  private tens: number | undefined;

  expectResponse(): void {
    this.position = 0;
  }

  /** Changes `chunk` in place. */
  scan(chunk: Buffer): void {
    for (let index = 0; index < chunk.length && this.position !== -1; index++) {
      const byte = chunk[index];
      const digit = this.position++ - STATUS_AT;
      if (digit === 0 && byte !== ONE) this.position = -1;
      else if (digit === 1) this.tens = byte;
      else if (digit === 2 && this.tens === ZERO && byte === ZERO) chunk[index] = NINE;
      // What follows "101 Switching Protocols" is not HTTP.
      else if (digit === 2 && this.tens === ZERO && byte === ONE) this.position = -1;
      else if (byte === LF && this.lineLength === 0) this.position = 0;

      if (byte === LF) this.lineLength = 0;
      else if (byte !== CR) this.lineLength++;
    }
  }
}
