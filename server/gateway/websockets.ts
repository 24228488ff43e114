import { type IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { HeaderList } from '../http/respond';

export function isWebSocket(request: IncomingMessage): boolean {
  return (request as IncomingMessage & { upgrade: boolean }).upgrade;
}

/** A response on a socket that Node has handed over, so that a handshake is refused like any other request. */
export function responseOn(request: IncomingMessage, head: Buffer): ServerResponse {
  const { socket } = request;
  socket.on('error', () => socket.destroy());
  if (head.length > 0) socket.unshift(head);
  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  socket.on('drain', () => response.emit('drain'));
  return response.on('finish', () => socket.destroySoon());
}

/** Completes the handshake, and joins the two sockets until either one closes. */
export function tunnel(response: ServerResponse, upstream: Duplex, headers: HeaderList): void {
  const client = response.socket;
  if (!client || client.destroyed) return void upstream.destroy();
  response.writeHead(101, [...headers, 'connection', 'Upgrade', 'upgrade', 'websocket']).flushHeaders();
  upstream.on('error', () => client.destroy()).on('close', () => client.destroySoon());
  client.on('close', () => upstream.destroy());
  client.pipe(upstream).pipe(client);
}
