import type { Call } from './call';

/** A client that sent "Expect: 100-continue" waits for this before it sends its body. HTTP/1.0 has no such response. */
export function sendContinue({ request, response }: Call): void {
  if (request.headers.expect && request.httpVersion === '1.1') response.writeContinue();
}
