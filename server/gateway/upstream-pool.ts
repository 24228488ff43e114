import { subscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { buildConnector, type DiagnosticsChannel, Pool } from 'undici';
import { errorCode } from '../start-error';
import { ContinueRelabeler } from './continue-relabeler';

/** Node's default of 16 KiB is less than browsers accept. */
const MAX_HEADER_BYTES = 65_536;

const relabelers = new WeakMap<Socket, ContinueRelabeler>();

// undici sends a request only when the connection's last response has ended, so the next byte begins a response.
subscribe('undici:client:sendHeaders', (message) =>
  relabelers.get((message as DiagnosticsChannel.ClientSendHeadersMessage).socket)?.expectResponse(),
);

/** The connections to one upstream server. */
export function upstreamPool(origin: string): Pool {
  const connect = buildConnector({ allowH2: false });
  return new Pool(origin, {
    // A healthy stream may be silent for hours, so there is no timeout once the body has begun.
    bodyTimeout: 0,
    maxHeaderSize: MAX_HEADER_BYTES,
    connect: (options, callback) =>
      connect(options, (...result) => {
        const [, socket] = result;
        if (socket) {
          relabelContinues(socket);
          readAfterFailedWrite(socket);
        }
        callback(...result);
      }),
  });
}

function relabelContinues(socket: Socket): void {
  const relabeler = new ContinueRelabeler();
  relabelers.set(socket, relabeler);
  const read = socket.read.bind(socket);
  socket.read = (size) => {
    const chunk = read(size) as Buffer | null;
    if (chunk) relabeler.scan(chunk);
    return chunk;
  };
}

/**
 * A server may refuse an upload, such as with 413, and close the connection. Node would destroy the socket at the next
 * write, with that response unread. So the write's failure is ignored, and reading finds the response and then the end.
 */
function readAfterFailedWrite(socket: Socket): void {
  type Done = (error?: Error | null) => void;
  const forgiving =
    (done: Done): Done =>
    (error) =>
      done(error && ['EPIPE', 'ECONNRESET'].includes(errorCode(error) ?? '') ? null : error);
  const [write, writev] = [socket._write.bind(socket), socket._writev?.bind(socket)];
  socket._write = (chunk, encoding, done) => write(chunk, encoding, forgiving(done));
  if (writev) socket._writev = (chunks, done) => writev(chunks, forgiving(done));
}
