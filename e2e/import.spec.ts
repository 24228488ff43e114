import { writeFile } from 'node:fs/promises';
import { unique, uniqueEmail } from '../test/support/basics';
import { csv } from '../test/support/imports';
import { expectAccessible } from './accessibility';
import { button, expect, heading, row, submit, test } from './fixtures';

test('an admin resolves an ambiguous date, previews a file and imports it', async ({
  page,
  server,
  tenant,
}) => {
  const [key, email] = [unique(unique('legacy-token')), uniqueEmail()];
  const preview = async (name, text) => {
    const file = test.info().outputPath(name);
    await writeFile(file, text);
    await expect(button(page, 'Preview')).toBeEnabled();
    await page.getByLabel('File of keys').setInputFiles(file);
    await submit(page, 'Preview');
  };
  await page.goto(`${server.url}/dashboard/import`);
  await expect(heading(page, 'Nothing imported yet')).toBeVisible();

  // Large enough that the refusal is decided long before the browser has sent it all.
  await preview('notes.csv', 'no header here\n'.repeat(1_000_000));
  await expect(page.getByText('No header was found.')).toBeVisible();

  await preview('old keys.csv', csv('Token;Label;Email;Valid until', `${key};<b>CI</b>;${email};03/04/2099`));
  await expect(page.getByRole('listitem').filter({ hasText: 'Line 2' })).toContainText('Set “Date order”');
  await page.getByLabel('Date order').selectOption('dmy');
  await submit(page, 'Preview');

  await expect(row(page, '<b>CI</b>')).toContainText(email);
  await expectAccessible(page);
  expect(await page.content()).not.toContain(key);
  expect(await server.check(key)).toBe(401);

  await button(page, 'Import 1 key').click();
  await expect(heading(page, 'Imported old keys.csv')).toBeVisible();
  await expect(row(page, 'old keys.csv')).toContainText(tenant.admin.email);
  expect(await server.api('POST /verify', { key })).toMatchObject({
    code: 'VALID',
    tenant_id: tenant.id,
    expires_at: '2099-04-03T00:00:00.000Z',
  });

  // Nothing marks this text as a key, and still a search box keeps it out of the URL.
  const urls = [];
  page.on('request', (request) => urls.push(request.url()));
  await page.getByRole('link', { name: 'View keys' }).click();
  await page.getByRole('searchbox').fill(key);
  await expect(heading(page, '<b>CI</b>')).toBeVisible();
  expect(urls.join()).not.toContain(encodeURIComponent(key));
});

test('an admin maps a column of an export, and accepts what is lost', async ({ page, server, tenant }) => {
  const key = unique(unique('aws-key'));
  const file = test.info().outputPath('aws.json');
  const item = {
    id: 'a1',
    value: key,
    name: 'North',
    enabled: true,
    stageKeys: [],
    burst: 30,
    daily_quota: 900,
  };
  await writeFile(file, JSON.stringify({ items: [item], position: 'page-2' }));
  await tenant.visit('/import');
  await expect(button(page, 'Preview')).toBeEnabled();
  await page.getByLabel('File of keys').setInputFiles(file);
  await page.getByLabel('Exported from').selectOption('AWS API Gateway');
  await submit(page, 'Preview');
  await expect(page.getByText('Export of AWS API Gateway')).toBeVisible();
  await expect(page.getByText('one page of several')).toBeVisible();

  await page.getByLabel('Column burst').selectOption('rate_limit_max');
  await expect(row(page, 'North')).toContainText('30 per minute');
  await expect(page.getByLabel('Column daily_quota')).toHaveAccessibleDescription('Not kept');
  await expect(button(page, 'Import 1 key')).toBeDisabled();
  await expectAccessible(page);

  for (const loss of await page.getByRole('checkbox').all()) await loss.check();
  await button(page, 'Import 1 key').click();
  await expect(heading(page, 'Imported aws.json')).toBeVisible();
  expect(await server.api('POST /verify', { key })).toMatchObject({
    code: 'VALID',
    rate_limit: { limit: 30 },
  });
});
