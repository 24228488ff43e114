import { unique } from '../test/support/basics';
import { userWithPassword } from '../test/support/sessions';
import { expectAccessible } from './accessibility';
import { act, button, confirm, expect, open, row, signIn, submit, takeKey, test } from './fixtures';

const DOCUMENT = `openapi: 3.1.0
info: { title: Sample shop, version: "2" }
paths:
  /status: { get: { security: [] } }
  /orders: { get: { security: [{ oauth: [shop:read] }] }, post: { security: [{ oauth: [shop:write] }], x-keyward-cost: 5 } }
components:
  securitySchemes:
    oauth: { type: oauth2, flows: { clientCredentials: { scopes: { "shop:read": "See <b>orders</b>", "shop:write": Place orders } } } }
`;

test('an operator edits and imports routes, and a customer picks from their scopes', async ({
  page,
  server,
}) => {
  const tenant = await server.api('POST /tenants', { name: unique('Tenant') });
  const api = await server.api('POST /apis', {
    slug: unique('shop'),
    upstream_url: 'http://127.0.0.1:1',
    tenant_ids: [tenant.id],
  });
  const stored = () => server.api(`GET /apis/${api.id}`);
  await signIn(page, server.url, server.operator.email, `/dashboard/apis/${api.id}`);
  await expect(page.getByText('No routes yet')).toBeVisible();

  const dialog = await open(page, 'Edit');
  await dialog.getByText('Keys and metering').click();
  await dialog.getByLabel('Meter', { exact: true }).selectOption('tokens');
  await dialog.getByLabel('Refund').selectOption('errors');
  await confirm(dialog, 'Save changes', { 'Key sources': 'header: X-Token, basic', Reserve: '2,000' });
  expect(await stored()).toMatchObject({
    key_sources: ['header:x-token', 'basic'],
    meter: 'tokens',
    reserve: 2000,
    refund: 'errors',
  });

  await open(page, 'Add Route');
  await dialog.getByLabel('Who can call it').selectOption('scopes');
  await submit(dialog, 'Create route', { Path: 'search/:term', Cost: 'five' });
  await expect(dialog.getByLabel('Scopes', { exact: true })).toHaveAttribute('aria-invalid', 'true');
  await expect(dialog.getByLabel('Cost')).toHaveAccessibleDescription(/whole number/);
  await confirm(dialog, 'Create route', { Scopes: 'read', Cost: '3' });
  await confirm(await act(page, 'GET /search/{term}', 'Edit'), 'Save changes', { Cost: '4' });
  await expect(row(page, '/search/{term}')).toContainText('4 units');

  await open(page, 'Import OpenAPI');
  const choose = (text) =>
    dialog
      .getByLabel('OpenAPI document')
      .setInputFiles({ name: 'shop.yaml', mimeType: 'text/plain', buffer: Buffer.from(text) });
  await choose('swagger: "2.0"');
  await submit(dialog, 'Preview');
  await expect(dialog.getByRole('alert')).toContainText('Swagger 2');
  await choose(DOCUMENT);
  await submit(dialog, 'Preview');
  await expect(dialog).toContainText('3 routes added, 0 changed, 1 removed');
  await expect(dialog.getByText(/become public.*GET \/status/)).toBeVisible();
  await expectAccessible(page);
  expect((await stored()).routes).toHaveLength(1);
  await confirm(dialog, 'Import routes');
  await confirm(await act(page, 'GET /status', 'Remove'), 'Remove route');
  await expect(page.getByRole('row')).toHaveCount(3);

  await page.goto(`${server.url}/dashboard/try`);
  await submit(page, 'Try it', { API: api.slug, Path: '/orders' });
  await expect(page.getByText('GET /orders matches. The gateway holds 2,000 units')).toBeVisible();

  const plan = await server.api('POST /plans', { name: unique('Plan'), scopes: ['read'] });
  const customer = await userWithPassword(server, { tenant_id: tenant.id, plan_id: plan.id });
  await signIn(page, server.url, customer.email);
  await open(page, 'Add Key');
  await dialog.getByRole('checkbox', { name: 'shop:read See <b>orders</b>' }).check();
  await expect(dialog).not.toContainText('shop:write');
  await dialog.getByLabel(/^read/).uncheck();
  await button(dialog, 'Create key').click();
  await takeKey(page);
  expect(await server.api(`GET /api-keys?user_id=${customer.id}`)).toMatchObject([{ scopes: ['shop:read'] }]);
  // Its scopes would otherwise be in the pickers of later tests.
  await server.api(`DELETE /apis/${api.id}`);
});
