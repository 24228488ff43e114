import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { userWithPassword } from '../test/support/sessions';
import { mount, startUpstream } from '../test/support/upstream';
import { expectAccessible } from './accessibility';
import { expect, heading, open, row, signIn, test } from './fixtures';

const callWith = (server, key, method) =>
  server.call('GET /api/v1/auth', {
    key,
    headers: {
      'x-forwarded-method': method,
      'x-forwarded-uri': '/orders?page=2',
      'user-agent': '<b>shop</b>',
    },
  });

/** Usage is written within seconds, and a page would then take five more to refresh itself. */
const reloadUntil = (page, locator) =>
  expect(async () => {
    await page.reload();
    await expect(locator).toBeVisible({ timeout: 2000 });
  }).toPass();

test('the overview guides the user to a first request, then points to a refused key and says why', async ({
  page,
  server,
  tenant,
}) => {
  await page.goto(`${server.url}/dashboard`);
  await expect(heading(page, 'Verify your first request')).toBeVisible();
  await expectAccessible(page);

  const key = await tenant.createKey({ name: 'Shop', scopes: ['read'] });
  for (const method of ['GET', ...Array(22).fill('POST')]) await callWith(server, key, method);
  const concern = page.getByRole('link', { name: /Shop.*Missing scope · 22 of 23/ });
  await reloadUntil(page, concern);
  await expect(page.getByText('1 allowed and 22 refused in the last 24 hours.')).toBeVisible();
  await expectAccessible(page);

  await concern.click();
  const refusal = row(page, 'This needs the scope "orders:write", which the key did not have.').first();
  await expect(refusal).toContainText('<b>shop</b>');
  await page.getByRole('link', { name: 'View all' }).click();
  await expect(heading(page, 'Requests')).toBeVisible();
  await page.getByLabel('Outcome').selectOption('Allowed');
  await expect(row(page, '/orders')).toHaveText([/GET \/orders(?!\?)/]);
});

test('a customer sees who still uses a rotated key, and its requests', async ({ page, server }) => {
  const user = await userWithPassword(server);
  const old = await server.createKey({ user_id: user.id, name: 'Old' });
  const next = await server.api(`POST /api-keys/${old.id}/rotate`, { grace_period: '1h', name: 'New' });
  await callWith(server, old, 'GET');
  const broken = await mount(server, await startUpstream((_, response) => response.destroy()), {
    refund: 'server_errors',
  });
  await broken.send('GET /down', { key: old });
  await signIn(page, server.url, user.email);
  await page.goto(`${server.url}/portal/keys/${next.id}`);
  const grace = page.getByRole('region', { name: 'Who still uses the old key' });
  await reloadUntil(page, row(grace, '127.0.0.1').getByText('Old key'));
  await grace.getByRole('link', { name: old.key_prefix }).click();
  await expect(row(page, 'GET /orders')).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('link', { name: 'View all' }).click();
  await expect(heading(page, 'Requests')).toBeVisible();
  await expect(row(page, 'GET /orders')).toBeVisible();
  await reloadUntil(page, row(page, '/down'));
  await expect(row(page, '/down')).toHaveText(/^Bad gateway · 502.* ms · Not charged/);
});

test.describe('far from UTC, where the decimal mark is a comma', () => {
  test.use({ timezoneId: 'Asia/Tokyo', locale: 'de-DE' });

  test('the audit page shows a change before and after, and exports what it is filtered to', async ({
    page,
    server,
    tenant,
  }) => {
    const key = await tenant.createKey({ name: 'Before' });
    await server.api(`PATCH /api-keys/${key.id}`, { name: '=After' });
    await page.goto(`${server.url}/dashboard/audit`);
    await expect(row(page, 'User signed in')).toContainText(tenant.admin.email);

    const dialog = await open(page, 'Key updated');
    await expect(row(dialog, 'name').getByRole('cell')).toHaveText(['Before', '=After']);
    await dialog.getByRole('link', { name: 'Its history' }).click();
    await expect(row(page, 'User signed in')).toBeHidden();
    await page.getByLabel('Last day').fill('2999-01-31');
    await expect(page).toHaveURL(/to=2999-01-31T15%3A00/);

    const downloading = page.waitForEvent('download');
    await page.getByRole('link', { name: 'Export CSV' }).click();
    const file = await text(await (await downloading).createReadStream());
    expect(parse(file, { columns: true, delimiter: ';' }).map((event) => event.target_name)).toEqual([
      "'=After",
      'Before',
    ]);
  });
});
