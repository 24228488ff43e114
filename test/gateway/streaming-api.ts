import { once } from 'node:events';
import { finished } from 'node:stream/promises';
import { WebSocket, WebSocketServer } from 'ws';
import { mount, startUpstream } from '../support/upstream';

/** An API that holds event streams open and echoes WebSocket messages, with a way to open each. */
export async function streamingApi(server) {
  const events = await startUpstream((_, response) =>
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: one\n\n'),
  );
  new WebSocketServer({ server: events.server }).on('connection', (socket, request) => {
    events.requests.push(request);
    socket.on('message', (data) => socket.send(data));
  });
  const api = await mount(server, events);

  async function openEvents(withKey) {
    const { request, response } = api.begin('GET /events', { key: withKey });
    request.end();
    const stream = await response;
    const [first] = await once(stream, 'data');
    return {
      request,
      first: String(first),
      seen: events.requests.at(-1),
      ended: finished(stream).then(
        () => 'finished',
        () => 'cut',
      ),
    };
  }

  function connectSocket(withKey) {
    return new WebSocket(`ws://127.0.0.1:${server.gatewayPort}${api.mount_path}/socket`, ['chat'], {
      headers: { 'x-api-key': withKey.plaintext_key },
    });
  }

  return { api, events, openEvents, connectSocket };
}
