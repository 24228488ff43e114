import { button, expect, expectAccessible, row, signIn, test } from './fixtures';

test('an operator downloads a dump that can be restored', async ({ server, page }) => {
  await signIn(page, server.url, server.operator.email);
  await page.getByRole('link', { name: 'Backups', exact: true }).click();
  await expect(page.getByText('Every day', { exact: true })).toBeVisible();
  await expectAccessible(page);

  const downloading = page.waitForEvent('download');
  await button(page, 'Download a dump').click();
  const download = await downloading;
  expect(download.suggestedFilename()).toMatch(/^keyward-dump-.+\.tar\.gz$/);
  expect((await server.cli(['restore', '--check', await download.path()])).stdout).toContain(
    'The dump is whole',
  );
});

test('the System page shows this server and its database', async ({ server, page }) => {
  await signIn(page, server.url, server.operator.email);
  await page.getByRole('link', { name: 'System', exact: true }).click();
  await expect(row(page, `:${server.port}`)).toContainText('Running');
  await expect(page.getByText(/^Version \d+/)).toBeVisible();
  await expectAccessible(page);
});
