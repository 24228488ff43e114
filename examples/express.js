import express from 'express';
import { createClient, expressGuard } from 'keyward/sdk';

const keyward = createClient({ url: process.env.KEYWARD_URL, verifyKey: process.env.KEYWARD_VERIFY_KEY });
const guard = expressGuard(keyward, { api: 'shop', basePath: '/shop' });

const app = express();
app.use('/shop', guard());
app.get('/shop/orders', (request, response) => {
  response.json({ orders: [], key_id: response.locals.apiKey.key_id });
});
app.get('/shop/reports', guard({ scopes: ['reports.export'] }), (request, response) => {
  response.json({ reports: [] });
});

const server = app.listen(Number(process.env.PORT ?? 4000), '127.0.0.1', (error) => {
  if (error) throw error;
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`Listening on http://127.0.0.1:${port}`);
});
