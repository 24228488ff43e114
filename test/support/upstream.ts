import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { afterFile, unique } from './basics';

/** A server on loopback. Without a handler it answers with the request as it arrived. */
export async function startUpstream(handler = echo, create = http.createServer) {
  const requests = [];
  const server = create((request, response) => (requests.push(request), handler(request, response)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => (server.close(), server.closeAllConnections()));
  return { server, requests, port: server.address().port, url: `http://127.0.0.1:${server.address().port}` };
}

async function echo(request, response) {
  const { method, url, headers, rawHeaders } = request;
  response.end(
    JSON.stringify({ method, url, headers, rawHeaders, body: (await buffer(request)).toString('hex') }),
  );
}

/** Starts a request with its path and headers exactly as given, which `fetch` would tidy. */
function begin(port, route, { key, headers } = {}) {
  const [method, path] = route.split(' ');
  const credential = key && { authorization: `Bearer ${key.plaintext_key}` };
  const request = http.request({
    host: '127.0.0.1',
    port,
    method,
    path,
    agent: false,
    headers: { ...credential, ...headers },
  });
  const response = once(request, 'response').then(([received]) => received);
  return { request: request.on('error', () => {}), response };
}

export async function send(port, route, options = {}) {
  const { request, response } = begin(port, route, options);
  const interim = [];
  request.on('information', ({ statusCode }) => interim.push(statusCode)).end(options.body);
  const received = await response;
  const bytes = await buffer(received);
  const { statusCode: status, statusMessage, headers, rawHeaders } = received;
  return {
    interim,
    status,
    statusMessage,
    headers,
    rawHeaders,
    bytes,
    body: bytes[0] === 0x7b ? JSON.parse(bytes) : undefined,
  };
}

/** Puts an upstream behind a server's gateway, at a mount path of its own. */
export async function mount(server, upstream, settings?) {
  const api = await server.api('POST /apis', {
    slug: unique('api'),
    upstream_url: upstream.url,
    ...settings,
  });
  const at = (route) => route.replace(' ', ` ${api.mount_path}`);
  return {
    ...api,
    send: (route, options?) => send(server.gatewayPort, at(route), options),
    begin: (route, options?) => begin(server.gatewayPort, at(route), options),
  };
}

/** A response's status, and the code of its refusal if it is one. */
export const refusalOf = ({ status, body }) => `${status} ${body.errors?.[0].code ?? ''}`.trim();
