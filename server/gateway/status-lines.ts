import { STATUS_CODES } from 'node:http';
import type { HeaderList } from '../http/respond';
import type { Call } from './call';
import { RELABELED_CONTINUE } from './continue-relabeler';

/**
 * Turns a reason phrase, which undici has decoded as UTF-8, back into a character for each byte. Undefined if its bytes
 * were lost that way, or if Node would reject them.
 */
export function reasonPhrase(decoded: string): string | undefined {
  if (/^[\t -~]*$/.test(decoded)) return decoded;
  return /[\p{Cc}\ufffd]/u.test(decoded) ? undefined : Buffer.from(decoded).toString('latin1');
}

/** Passes on an interim response, such as "103 Early Hints". Node's own methods allow only some statuses and headers. */
export function sendInterim({ request, response, address }: Call, status: number, headers: HeaderList): void {
  // The gateway answers `Expect` itself. HTTP/1.0 has no interim responses, and nginx may take one for the final one.
  if (status === RELABELED_CONTINUE || request.httpVersion !== '1.1' || address.proxied) return;
  // A pipelined request has no socket until its turn. A hint is not worth buffering for a client that is not reading.
  if (!response.socket || response.socket.writableNeedDrain) return;
  const fields = headers.map((text, index) => (index % 2 === 0 ? `${text}: ` : `${text}\r\n`)).join('');
  response.socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}\r\n${fields}\r\n`, 'latin1');
}
