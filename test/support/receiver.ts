import { text } from 'node:stream/consumers';
import { startUpstream } from './upstream';

/** A webhook's receiver on loopback. `answer` may be replaced at any time. */
export async function startReceiver(answer = (response) => response.end('ok')) {
  const receiver = { received: [], answer };
  const { url, port, server } = await startUpstream(async (request, response) => {
    const body = await text(request);
    receiver.received.push({ path: request.url, headers: request.headers, body, ...JSON.parse(body) });
    receiver.answer(response);
  });
  return Object.assign(receiver, { url, port, server });
}

export const answering = (status, headers?, body?) => (response) =>
  response.writeHead(status, headers).end(body);
