import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** The responses that were queued behind another one on their connection, until they close. */
const queued = new WeakMap<Socket, Set<ServerResponse>>();

/**
 * A client may send requests without waiting for their responses. If it then leaves, Node closes only the first response,
 * so the other calls would never be charged, logged or freed.
 */
export function closeWithConnection(response: ServerResponse, socket: Socket): void {
  const responses = queued.get(socket) ?? startQueue(socket);
  responses.add(response.once('close', () => responses.delete(response)));
}

function startQueue(socket: Socket): Set<ServerResponse> {
  const responses = new Set<ServerResponse>();
  queued.set(socket, responses);
  const closeAll = (): void => {
    for (const response of responses)
      Object.defineProperty(response, 'closed', { value: true }).emit('close');
  };
  // Node gets to close the response whose turn it is first.
  socket.once('close', () => queueMicrotask(closeAll));
  return responses;
}

/** Node hands over a WebSocket's connection even while it is answering earlier requests on it. This waits for those. */
export function afterEarlierResponses(socket: Socket, proceed: () => void): void {
  const earlier = (socket as Socket & { _httpMessage?: ServerResponse | null })._httpMessage;
  if (!earlier) return proceed();
  // Node has removed its own listeners from the socket.
  const onDrain = (): void => void earlier.emit('drain');
  const onError = (): void => void socket.destroy();
  socket.on('drain', onDrain).on('error', onError);
  earlier.once('close', () => {
    if (!socket.writable) return;
    afterEarlierResponses(socket.off('drain', onDrain).off('error', onError), proceed);
  });
}
