// The baseline for a proxy in Node: undici's `dispatch`, with no key check and no intermediate stream.
import { Pool } from 'undici';
import { serve } from './http.js';

const upstream = new Pool(String(process.env.UPSTREAM_URL));

serve((request, response) => {
  const headers = { ...request.headers, host: undefined, connection: undefined };
  const body = request.headers['content-length'] ? request : null;
  upstream.dispatch(
    { method: request.method ?? 'GET', path: request.url ?? '/', headers, body },
    {
      // undici tells its two handler interfaces apart by this method.
      onRequestStart() {},
      onResponseStart: (_, status, received) => void response.writeHead(status, received),
      onResponseData(controller, chunk) {
        if (response.write(chunk)) return;
        if (response.destroyed) return controller.abort(new Error('The client has gone.'));
        controller.pause();
        response.once('drain', () => controller.resume());
      },
      onResponseEnd: () => void response.end(),
      onResponseError: () => void response.destroy(),
    },
  );
});
