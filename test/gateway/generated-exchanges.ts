import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';

const oneOf = fc.constantFrom;
const some = (headers) => fc.shuffledSubarray(headers, { maxLength: 6 });

const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const ENCODERS = { identity: (bytes) => bytes, gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync };

const body = fc.oneof(
  // 8192 is the longest body that the gateway sends in one write with its headers.
  oneOf(0, 1, 300, 8192, 8193, 70_000, 400_000).map((size) => Buffer.alloc(size, EVERY_BYTE)),
  oneOf('HTTP/1.1 100 Continue\r\n\r\n', ': ping\n\ndata: /café\n\n', 'event: endpoint\ndata: /cut-sh').map(
    (text) => Buffer.from(text),
  ),
);

const ODD_HEADERS = [
  'X-Twice: 1',
  'x-TWICE: 2',
  'X-Empty:',
  'X-Spaces: \t a \t b  ',
  'X-Bytes: caf\xc3\xa9 \xff',
  'X_Under.score~!: 1',
  '__proto__: a',
  'constructor: b',
  `X-Long: ${'x'.repeat(9000)}`,
  'Content-Disposition: attachment; filename="caf\xe9"',
  'Cache-Control: no-transform',
  'Via: 1.1 elsewhere',
];

export const requests = fc.record({
  method: oneOf(...'GET GET GET HEAD POST PUT PATCH DELETE OPTIONS TRACE PROPFIND REPORT PURGE'.split(' ')),
  target: oneOf('/', '/a/b/', '/a%2Fb;c=1', '/caf%C3%A9?', '/a?b=/../%zz&b=[1]|"', '/a:b@c/*'),
  version: oneOf('1.1', '1.1', '1.1', '1.0'),
  headers: some([
    ...ODD_HEADERS,
    'If-None-Match: W/"a", "b"',
    'If-Match: *',
    'If-Modified-Since: Tue, 01 Dec 2026 10:00:00 GMT',
    'Range: bytes=0-9, -5',
    'If-Range: "a"',
    'Accept-Encoding: gzip, br;q=0.5',
    'Content-Encoding: gzip',
    'Content-Type: multipart/form-data; boundary="a b"',
    'Cookie: a=1;b=2',
    'Cookie: c=3',
    'Authorization: Basic dGhlaXJzOg==',
    'Expect: 100-continue',
    'TE: trailers',
  ]),
  framing: oneOf('none', 'length', 'chunked'),
  body,
});

export const responses = fc.record({
  interim: fc.array(
    oneOf(
      '100 Continue',
      '102 Processing',
      '103 Early Hints\r\nLink: <https://cdn.example.test/a>; rel=preload',
    ),
    { maxLength: 2 },
  ),
  version: oneOf('1.1', '1.1', '1.1', '1.0'),
  status: oneOf(200, 200, 201, 204, 205, 206, 299, 301, 304, 304, 401, 412, 416, 429, 500, 503, 599, 999),
  reason: oneOf('OK', '', 'Not\tUsual', 'Tr\xc3\xa8s bien'),
  headers: some([
    ...ODD_HEADERS,
    'ETag: W/"a"',
    'Content-Range: bytes 0-9/1000',
    'Content-Type: text/event-stream',
    'Set-Cookie: a=1; Expires=Tue, 01 Dec 2026 10:00:00 GMT',
    'set-cookie: b="2"; HttpOnly',
    'Location: https://other.example.test/a/../b',
    'WWW-Authenticate: Basic realm="theirs"',
    'Vary: *',
    'Retry-After: 5',
    'Keep-Alive: timeout=1',
  ]),
  encoding: oneOf(...Object.keys(ENCODERS)),
  framing: oneOf('length', 'chunked', 'close'),
  body,
  /** Where the response is split into two packets. */
  splitAt: fc.option(oneOf(3, 10, 11, 12)),
});

export function requestBytes({ method, target, version, headers, framing, body }, extraHeaders) {
  const lines = [`${method} ${target} HTTP/${version}`, ...extraHeaders, ...headers];
  return Buffer.concat(framed(lines, version === '1.0' && framing === 'chunked' ? 'length' : framing, body));
}

/** A response to HEAD, a 204 and a 304 have no body, whatever their headers say about one. */
export function responseBytes(
  { interim, version, status, reason, headers, encoding, framing, body },
  request,
) {
  const lines = [`HTTP/${version} ${status} ${reason}`, 'Date: Tue, 01 Dec 2026 10:00:00 GMT', ...headers];
  if (encoding !== 'identity') lines.push(`Content-Encoding: ${encoding}`);
  const closes = framing === 'close' || version === '1.0';
  if (closes) lines.push('Connection: close');
  const [head, ...rest] = framed(
    lines,
    closes && framing === 'chunked' ? 'close' : framing,
    ENCODERS[encoding](body),
  );
  const before =
    request.version === '1.0' ? [] : interim.map((text) => Buffer.from(`HTTP/1.1 ${text}\r\n\r\n`));
  const hasBody = request.method !== 'HEAD' && status !== 204 && status !== 304;
  return { bytes: Buffer.concat([...before, head, ...(hasBody ? rest : [])]), closes };
}

function framed(lines, framing, body) {
  const head = (...more) => Buffer.from(`${[...lines, ...more].join('\r\n')}\r\n\r\n`, 'latin1');
  if (framing === 'none') return [head()];
  if (framing === 'close') return [head(), body];
  if (framing === 'length') return [head(`Content-Length: ${body.length}`), body];
  const chunks = [body.subarray(0, 5), body.subarray(5)]
    .filter(({ length }) => length > 0)
    .flatMap((chunk) => [`${chunk.length.toString(16)};note=1\r\n`, chunk, '\r\n']);
  return [
    head('Transfer-Encoding: chunked'),
    ...[...chunks, '0\r\nX-Trailer: 1\r\n\r\n'].map((part) => Buffer.from(part)),
  ];
}
