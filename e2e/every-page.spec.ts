import { readdirSync } from 'node:fs';
import path from 'node:path';
import { unique, uniqueEmail } from '../test/support/basics';
import { ROOT } from '../test/support/processes';
import { answering, startReceiver } from '../test/support/receiver';
import { userWithPassword } from '../test/support/sessions';
import { expectAccessible } from './accessibility';
import { addSession, connectedTest as test, expect, signIn, waitForScripts } from './fixtures';

/** Read from the folders, so that a new page is checked without being listed. */
const ROUTES = readdirSync(path.join(ROOT, 'app'), { recursive: true })
  .filter((file) => path.basename(file) === 'page.tsx')
  .map((file) => path.join('/', path.dirname(file).replace(/\(\w+\)/g, '')))
  .sort();
const routesOf = (area) =>
  ROUTES.filter((route) => (/^\/(dashboard|portal)(\/|$)/.exec(route)?.[1] ?? 'open') === area);

/** These pages only redirect, to a page that is checked separately. */
const REDIRECTS = ['/', '/portal'];

const awkward = () => `${unique('本番環境')} مفتاح الإنتاج 🔑 ${'W'.repeat(60)}`;

test.describe.configure({ timeout: 300_000 });

/** A customer with a plan, a group and a used key, all with long names in several scripts. */
async function createSamples(server) {
  const plan = await server.api('POST /plans', { name: awkward(), requests_per_month: 1000 });
  const customer = await userWithPassword(server, {
    email: uniqueEmail('w'.repeat(50)),
    name: awkward(),
    plan_id: plan.id,
  });
  const group = await server.api('POST /groups', { name: awkward(), plan_id: plan.id });
  await server.api(`POST /groups/${group.id}/members`, { user_id: customer.id, role: 'owner' });
  const key = await server.createKey({ user_id: customer.id, name: awkward(), description: awkward() });
  await server.check(key);
  return { customer, ids: { keys: key.id, users: customer.id, groups: group.id } };
}

/** axe does not check collapsed sections but still walks them, and they are most of the API reference. */
function openFirstFolds(folds) {
  for (const fold of folds.slice(0, 2)) fold.open = true;
  for (const fold of folds.slice(2)) fold.lastElementChild.remove();
}

async function expectAllAccessible(page, server, routes, ids = {}) {
  expect(routes).not.toEqual([]);
  for (const route of routes.filter((it) => !REDIRECTS.includes(it))) {
    const pagePath = route.replace(/(\w+)\/\[id\]/, (_, kind) => `${kind}/${ids[kind]}`);
    await page.goto(server.url + pagePath);
    await expect(page.locator('h1'), route).not.toHaveText(
      /^(Not found|No permission|This page could not be loaded)$/,
    );
    await waitForScripts(page);
    expect(page.url()).toBe(server.url + pagePath);
    await page.locator('details').evaluateAll(openFirstFolds);
    await expectAccessible(page);
  }
}

test('every page of the dashboard is accessible, and fits a phone', async ({ page, server }) => {
  const { ids } = await createSamples(server);
  await server.api('POST /tenants', { name: awkward() });
  await server.api('POST /roles', { name: awkward(), scopes: ['x'.repeat(100)] });
  const routes = [
    { method: 'DELETE', path: `/${'w'.repeat(200)}`, scopes: ['READ', 'x'.repeat(100)], cost: 1000 },
  ];
  const api = await server.api('POST /apis', { slug: unique('w'.repeat(30)), routes });
  const { url } = await startReceiver(answering(200));
  const webhook = await server.api('POST /webhooks', { url, description: awkward() });

  await addSession(page, server.url, server.operator.email);
  await expectAllAccessible(page, server, routesOf('dashboard'), {
    ...ids,
    apis: api.id,
    webhooks: webhook.id,
  });
  await server.api(`DELETE /webhooks/${webhook.id}`);
  await server.api(`DELETE /apis/${api.id}`);
});

test('every page of the portal and the no-permission page are accessible, and fit a phone', async ({
  page,
  server,
}) => {
  const { customer, ids } = await createSamples(server);
  await signIn(page, server.url, customer.email, '/dashboard');
  await expect(page.locator('h1')).toHaveText('No permission');
  await expectAccessible(page);
  await expectAllAccessible(page, server, routesOf('portal'), ids);
});

test('every public page and the not-found page are accessible, and fit a phone', async ({ page, server }) => {
  await expectAllAccessible(page, server, routesOf('open'));
  await page.goto(`${server.url}/nothing`);
  await expect(page.locator('h1')).toHaveText('Not found');
  await expectAccessible(page);
});
