import { createHash } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { Duplex } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mount, startUpstream } from '../support/upstream';
import { requestBytes, requests, responseBytes, responses } from './generated-exchanges';
import { gatewayServer } from './shared-server';

const { server } = await gatewayServer();
const key = await server.createKey({ scopes: ['*'] });

// These are the changes that docs/gateway.md lists.
const FRAMING = /^(connection|keep-alive|te|transfer-encoding)$/i;
const CHANGED_IN_REQUESTS = /^(host|expect|content-length|x-(api-key|keyward-.*|forwarded-.*|request-id))$/i;
const CHANGED_IN_RESPONSES = /^x-(request-id|ratelimit-.*)$/i;

const digest = (bytes) => `${bytes.length} bytes, ${createHash('sha256').update(bytes).digest('hex')}`;

function headersOf({ rawHeaders }, changed) {
  return rawHeaders
    .flatMap((name, at) => (at % 2 === 0 ? [[name, rawHeaders[at + 1]]] : []))
    .filter(([name]) => !FRAMING.test(name) && !changed.test(name))
    .map(([name, value]) => `${name.replace(/^content-length$/i, 'Content-Length')}: ${value}`);
}

let script;
const upstream = await startUpstream(async (request) => {
  const { bytes, closes, splitAt, received } = script;
  const { method, url, socket } = request;
  received.push({
    method,
    url,
    headers: headersOf(request, CHANGED_IN_REQUESTS),
    body: digest(await buffer(request)),
  });
  if (splitAt) {
    socket.write(bytes.subarray(0, splitAt));
    await sleep(2);
  }
  socket[closes ? 'end' : 'write'](bytes.subarray(splitAt ?? 0));
});
const apis = [
  await mount(server, upstream),
  await mount(server, upstream, { meter: 'header', refund: 'errors' }),
];

/** Sends a request's exact bytes, and returns what each side saw. Node's client is used only to parse the response. */
async function exchange(port, mountPath, request, response) {
  script = { ...responseBytes(response, request), splitAt: response.splitAt, received: [] };
  const socket = net.connect(port, '127.0.0.1');
  const headers = ['Host: example.test', `X-API-Key: ${key.plaintext_key}`];
  socket.write(requestBytes({ ...request, target: mountPath + request.target }, headers));
  const readOnly = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
  socket.on('data', (chunk) => readOnly.push(chunk)).on('close', () => readOnly.push(null));
  socket.on('error', (error) => readOnly.destroy(error));

  const interim = [];
  const parser = http.request({ method: request.method, createConnection: () => readOnly });
  parser.on(
    'information',
    ({ statusCode, rawHeaders }) => statusCode !== 100 && interim.push([statusCode, rawHeaders]),
  );
  try {
    const [answer] = await once(parser.end(), 'response');
    return {
      client: {
        interim,
        status: `${answer.statusCode} ${answer.statusMessage}`,
        headers: headersOf(answer, CHANGED_IN_RESPONSES),
        body: digest(await buffer(answer)),
      },
      upstream: script.received,
    };
  } finally {
    socket.destroy();
  }
}

test('the client and the upstream see the same through the gateway as they do directly', async () => {
  await fc.assert(
    fc.asyncProperty(requests, responses, fc.constantFrom(...apis), async (request, response, api) => {
      const direct = await exchange(upstream.port, '', request, response);
      expect(direct.upstream).toHaveLength(1);
      expect(await exchange(server.gatewayPort, api.mount_path, request, response)).toEqual(direct);
    }),
    { numRuns: Number(process.env.EXCHANGE_RUNS ?? 250) },
  );
  // A response with no body looks complete even if the gateway then treats it as a failure.
  const failures = server.seen.stderr.split('\n').filter((line) => line.includes('the upstream failed'));
  expect(failures.filter((line) => apis.some(({ slug }) => line.includes(slug)))).toEqual([]);
});
