import { once } from 'node:events';
import { expect, test } from 'vitest';
import { gatewayServer } from './gateway/shared-server';
import { streamingApi } from './gateway/streaming-api';

const { server, key } = await gatewayServer();

// Each file in gateway/ can run alone. Here they all run on one server, which the last test stops. The query makes
// Vitest load a file again if this worker has already run it alone.
import.meta.glob('./gateway/*.test.ts', { eager: true, query: '?together' });

test('open streams do not keep the server from stopping', async () => {
  const { openEvents, connectSocket } = await streamingApi(server);
  const socket = connectSocket(key);
  await once(socket, 'open');
  const stream = await openEvents(key);
  expect([(await server.stop()).code, await stream.ended]).toEqual([0, 'cut']);
});
