import { button, expect, expectAccessible, signIn, test } from './fixtures';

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
