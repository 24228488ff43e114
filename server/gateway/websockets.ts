import { IncomingMessage, type ServerOptions, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { HeaderList } from '../http/respond';

export function isWebSocket(request: IncomingMessage): boolean {
  return (request as IncomingMessage & { upgrade: boolean }).upgrade;
}

/**
 * Node hands over the raw socket for any `Upgrade` header. A tunnel for another protocol, such as h2c, would
 * carry requests past every check, so this makes all but WebSockets count as ordinary requests.
 */
class GatewayRequest extends IncomingMessage {
  declare private asksToUpgrade: boolean | null;

  get upgrade(): boolean {
    if (!this.asksToUpgrade) return false;
    return (
      this.method === 'CONNECT' ||
      (this.method === 'GET' && this.headers.upgrade?.toLowerCase() === 'websocket')
    );
  }

  set upgrade(asks: boolean | null) {
    this.asksToUpgrade = asks;
  }
}

/** An upload may take as long as it needs. */
export const GATEWAY_SERVER_OPTIONS: ServerOptions = { IncomingMessage: GatewayRequest, requestTimeout: 0 };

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
