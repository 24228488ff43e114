// An upstream that streams a chat completion, with EVENT_MS between its events or, without that, all at once.
import { json } from 'node:stream/consumers';
import { chatEvents } from '../chat.js';
import { serve } from './http.js';

const EVENT_MS = Number(process.env.EVENT_MS ?? 0);

/** Each event is an HTTP chunk of its own. They are framed in advance, so that this server takes little CPU time. */
const [PLAIN, WITH_USAGE] = [false, true].map((withUsage) => {
  const chunks = chatEvents(withUsage).map((event) =>
    Buffer.from(`${Buffer.byteLength(event).toString(16)}\r\n${event}\r\n`),
  );
  return EVENT_MS > 0 ? chunks : [Buffer.concat(chunks)];
});

serve((request, response) => {
  /** @param {unknown} body */
  function answer(body) {
    const { stream_options } = /** @type {{ stream_options?: { include_usage?: boolean } }} */ (body);
    const writes = (stream_options?.include_usage ? WITH_USAGE : PLAIN) ?? [];
    response.writeHead(200, { 'content-type': 'text/event-stream; charset=utf-8' }).flushHeaders();
    const send = (nth = 0) => {
      if (request.socket.destroyed) return;
      request.socket.write(writes[nth] ?? '');
      if (nth + 1 < writes.length) setTimeout(send, EVENT_MS, nth + 1);
      else response.end();
    };
    send();
  }
  json(request).then(answer, () => response.destroy());
});
