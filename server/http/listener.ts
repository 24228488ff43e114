import { once } from 'node:events';
import { createServer, type RequestListener, type Server, type ServerOptions } from 'node:http';
import type { AddressInfo } from 'node:net';
import { errorCode, messageOf, StartError } from '../start-error';

const DRAIN_DEADLINE_MS = 5000;

/** An HTTP port. Requests that arrive while Keyward is starting wait for it. */
export class Listener {
  private waiting: Parameters<RequestListener>[] = [];

  private constructor(readonly server: Server) {
    server.on('request', (...exchange) => this.waiting.push(exchange));
  }

  /** `setting` is the name of the setting that chose the port. */
  static async open(host: string, port: number, setting: string, options?: ServerOptions): Promise<Listener> {
    // Idle connections outlast the usual 60 seconds of a proxy, which then never reuses one that is closing.
    const listener = new Listener(
      createServer({ keepAliveTimeout: 75_000, headersTimeout: 20_000, ...options }),
    );
    try {
      await once(listener.server.listen(port, host), 'listening');
      return listener;
    } catch (error) {
      throw new StartError(whyNot(error, host, port, setting));
    }
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  serve(handler: RequestListener): void {
    this.server.removeAllListeners('request').on('request', handler);
    for (const exchange of this.waiting) handler(...exchange);
    this.waiting = [];
  }

  /** Takes no more connections, and lets the requests under way finish. */
  async drain(): Promise<void> {
    const { server } = this;
    server.prependListener('request', (_request, response) => (response.shouldKeepAlive = false));
    const closeIdle = setInterval(() => server.closeIdleConnections(), 25);
    await once(server.close(), 'close', { signal: AbortSignal.timeout(DRAIN_DEADLINE_MS) }).catch(() =>
      server.closeAllConnections(),
    );
    clearInterval(closeIdle);
  }
}

function whyNot(error: unknown, host: string, port: number, setting: string): string {
  switch (errorCode(error)) {
    case 'EADDRINUSE':
      return `Port ${port} is already in use. Stop what is using it, or set ${setting} to another port.`;
    case 'EACCES':
      return `This user may not listen on port ${port}. Set ${setting} to 1024 or above.`;
    default:
      return `Cannot listen on ${host}. Set KEYWARD_HOST to an address of this machine (${messageOf(error)}).`;
  }
}
