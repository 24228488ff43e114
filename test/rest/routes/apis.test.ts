import { describe, expect, test } from 'vitest';
import { describedServer } from '../described-calls';

const { main } = await describedServer();

const DOCUMENT = `openapi: 3.0.3
info: { title: Sample shop, version: 1.2.0 }
servers: [{ url: "https://shop.example.test/v1" }]
paths:
  /orders/{id}:
    get: { security: [{ oauth: [orders:read] }], x-keyward-cost: 2 }
`;

describe('/api/v1/apis/{id}/openapi', () => {
  test('a document is previewed, imported, read and deleted', async () => {
    const { id } = await main(201, 'POST /apis', { slug: 'documented' });
    const path = `/apis/${id}/openapi`;
    const route = { method: 'GET', path: '/v1/orders/{id}', scopes: ['orders:read'], cost: 2 };
    expect(await main(200, `PUT ${path}?dry_run=true&base_path=/`, DOCUMENT)).toMatchObject({
      dry_run: true,
      added: [{ ...route, path: '/orders/{id}' }],
    });
    await main(404, `GET ${path}`);

    const asCurlSendsIt = { headers: { 'content-type': 'application/x-www-form-urlencoded' } };
    const imported = await main(
      200,
      `PUT ${path}`,
      Buffer.from(`\uFEFF${DOCUMENT}`, 'utf16le'),
      asCurlSendsIt,
    );
    expect(imported).toMatchObject({ title: 'Sample shop', routes: [route], warnings: [] });
    const stored = await main(200, `GET ${path}`);
    expect(await main(200, `PUT ${path}`, stored)).toMatchObject({ routes: [route], added: [], changed: [] });

    expect((await main(400, `PUT ${path}`, { swagger: '2.0' })).error.message).toContain('Swagger 2');
    await main(204, `DELETE ${path}`);
    await main(404, `DELETE ${path}`);
    expect((await main(200, `GET /apis/${id}`)).routes).toEqual([route]);
    await main(200, `PUT ${path}`, DOCUMENT);
    await main(204, `DELETE /apis/${id}`);
    await main(404, `PUT ${path}`, DOCUMENT);
  });
});
