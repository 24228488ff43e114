import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

const RECORDS = new Map([
  [
    'products',
    [
      { id: 1, name: 'Sample mug', price: 12 },
      { id: 2, name: 'Sample notebook', price: 6 },
      { id: 3, name: 'Sample lamp', price: 40 },
    ],
  ],
  ['orders', [{ id: 1, product_id: 2, quantity: 3 }]],
]);

/** A small shop API that knows nothing of keys, and shows what the gateway told it of its caller. Returns its URL. */
export async function startUpstream(): Promise<string> {
  const server = createServer(({ url = '', method, headers }, response) => {
    const [, resource = '', id] = url.replace(/\?.*/, '').split('/');
    const records = RECORDS.get(resource);
    const data = id ? records?.find((record) => String(record.id) === id) : records;
    const caller = Object.fromEntries(
      Object.entries(headers).filter(([name]) => name.startsWith('x-keyward-')),
    );
    const body = data ? { method, data, caller } : { error: 'Try /products, /products/1 or /orders.' };
    response.writeHead(data ? 200 : 404, { 'content-type': 'application/json' });
    response.end(`${JSON.stringify(body, null, 2)}\n`);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
