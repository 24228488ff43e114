import { IncomingMessage, type ServerOptions } from 'node:http';
import type { Socket } from 'node:net';

class GatewayRequest extends IncomingMessage {
  declare private asksToUpgrade: boolean | null;

  /**
   * Node hands over the raw socket for any `Upgrade` header. A tunnel for another protocol, such as h2c, would
   * carry requests past every check, so this makes all but WebSockets count as ordinary requests.
   */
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

  /**
   * undici destroys an upload that the upstream no longer reads, which would close the client's connection before it has
   * the response. The rest of the upload is discarded instead, as Node does when a handler answers early.
   */
  override destroy(error?: Error): this {
    // Node's stream helpers set the socket to null when they want to destroy only the request.
    const socket = this.socket as Socket | null;
    return this.readableEnded || !socket || socket.destroyed ? super.destroy(error) : this.resume();
  }
}

/** An upload may take as long as it needs. */
export const GATEWAY_SERVER_OPTIONS: ServerOptions = { IncomingMessage: GatewayRequest, requestTimeout: 0 };
