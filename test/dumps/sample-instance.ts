import { hash } from '@node-rs/bcrypt';
import { TOTP } from 'otpauth';
import { DAY, HOUR } from '@/core/base/clock';
import { issuePasswordLink } from '@/core/resources/accounts/issue-password-link';
import { signInWithOidc } from '@/core/resources/accounts/sign-in-with-oidc';
import { rollUpApiCounts, rollUpApiOwners } from '@/core/checking/metering/roll-up/apis';
import { createApi } from '@/core/resources/apis/create-api';
import { deleteApi } from '@/core/resources/apis/delete-api';
import { importDocument } from '@/core/resources/apis/import-document';
import { grantCredits } from '@/core/resources/credits/grant-credits';
import { addMember } from '@/core/resources/groups/add-member';
import { createGroup } from '@/core/resources/groups/create-group';
import { revokeKey } from '@/core/resources/keys/revoke-key';
import { rotateKey } from '@/core/resources/keys/rotate-key';
import { adoptMasterKey } from '@/core/resources/meilisearch/adopt-master-key';
import { createDerivedKey } from '@/core/resources/meilisearch/create-derived-key';
import { createPlan } from '@/core/resources/plans/create-plan';
import { updatePortalSettings } from '@/core/resources/portal/update-portal-settings';
import { createRole } from '@/core/resources/roles/create-role';
import { createTenant } from '@/core/resources/tenants/create-tenant';
import { beginTwoFactor } from '@/core/resources/two-factor/begin-two-factor';
import { enableTwoFactor } from '@/core/resources/two-factor/enable-two-factor';
import { updateUser } from '@/core/resources/users/update-user';
import { importKeys } from '@/core/workflows/imports/import-keys';
import { noticeExpiries } from '@/core/workflows/notifications/jobs/notice-expiries';
import { noticeQuotas } from '@/core/workflows/notifications/jobs/notice-quotas';
import { createWebhook } from '@/core/workflows/webhooks/create-webhook';
import { PASSWORD } from '../support/basics';
import { csv, fileOf } from '../support/imports';
import { startNode } from '../support/node';

export const SAMPLE_SETTINGS = {
  secret: 'a sample secret that protects nothing',
  masterKey: 'a-sample-master-key-that-opens-nothing',
};

/** What the text format of COPY must escape, and what a careless reader would take for something else. */
const AWKWARD_TEXT = 'tab\there\r\n\\.\n\\N "quoted", \'; DROP TABLE users; -- Zoë 東京 🔑';

const SEARCH = { actions: ['search'], indexes: ['products'] };

/** An instance with made-up rows in every table, and `checks`: keys, each with the verdict that it must get. */
export async function sampleInstance() {
  const node = await startNode(SAMPLE_SETTINGS);
  const { run, clock } = node;
  await node.as({ type: 'system' })(adoptMasterKey);
  const plan = await run(createPlan, { name: 'Two a month', requests_per_month: 2 });
  const tenant = await run(createTenant, { name: 'Sample tenant', time_zone: 'Asia/Tokyo' });
  const inTenant = { tenant_id: tenant.id };
  const customer = await node.createUser({ ...inTenant, email: 'customer@example.test', plan_id: plan.id });
  const suspended = await node.createUser({ ...inTenant, email: 'suspended@example.test' });
  const group = await run(createGroup, { ...inTenant, name: 'Sample group' });
  await run(addMember, { id: group.id, user_id: customer.id, role: 'owner' });
  const role = await run(createRole, { ...inTenant, name: 'Reports', scopes: ['reports.*'] });
  const orders = await run(createApi, {
    slug: 'orders',
    upstream_url: 'http://orders.example.test',
    upstream_headers: { 'X-Upstream-Token': 'a sample upstream token' },
  });
  await run(importDocument, {
    id: orders.id,
    file: fileOf(
      'openapi: 3.1.0\ninfo: {title: "Sample\\torders"}\npaths: {/sample: {get: {x-keyward-cost: 2}}}',
    ),
  });
  await run(deleteApi, { id: (await run(createApi, { slug: 'retired', tenant_ids: [tenant.id] })).id });
  await run(updatePortalSettings, { team_name: 'Sample team' });
  await run(createWebhook, { url: 'https://hooks.example.test/keyward' });
  await addAccounts(node, customer);

  const prepaidPlan = await run(createPlan, {
    name: 'Prepaid',
    requests_per_month: 0,
    owner_rate_limit_per_minute: 60,
  });
  const prepaid = await node.createUser({
    email: undefined,
    external_id: 'sample-7',
    plan_id: prepaidPlan.id,
  });
  await run(grantCredits, { user_id: prepaid.id, amount: 10, reason: 'Sample', idempotency_key: 'sample' });

  const keys = {
    plain: await node.createKey({ description: AWKWARD_TEXT, metadata: { [AWKWARD_TEXT]: [1.5, null, ''] } }),
    withRole: await node.createKey({ group_id: group.id, role_id: role.id, idempotency_key: 'sample' }),
    restricted: await node.createKey({
      restrictions: { ips: ['192.0.2.0/24'], referers: ['*.example.test'], apis: ['orders'] },
    }),
    revoked: await node.createKey(),
    rotated: await node.createKey(),
    expired: await node.createKey({ expires_at: clock.in(HOUR) }),
    expiring: await node.createKey({ expires_at: clock.in(HOUR + 1) }),
    suspended: await node.createKey({ user_id: suspended.id }),
    spent: await node.createKey({ user_id: customer.id }),
    prepaid: await node.createKey({ user_id: prepaid.id }),
    budgeted: await node.createKey({ budget: { limit: 1, period: 'lifetime' } }),
    paused: await node.createKey({ paused: true }),
    derived: await run(createDerivedKey, SEARCH),
  };
  const imported = { plain: 'sample_imported_as_plaintext_0001', bcrypt: 'sample_imported_as_bcrypt_0002' };
  await run(importKeys, { file: fileOf(csv('key', [imported.plain])) });
  const bcryptHash = await hash(imported.bcrypt, 4);
  await run(importKeys, { file: fileOf(csv('hash,prefix', [bcryptHash, 'sample_imp'])) });
  await run(importKeys, { file: fileOf(csv('key', ['sample_only_previewed_0003'])), dry_run: true });
  await run(revokeKey, { id: keys.revoked.id, reason: 'Sample' });
  const successor = await run(rotateKey, { id: keys.rotated.id, grace_period: '1d' });
  await run(updateUser, { id: suspended.id, status: 'suspended' });
  for (const key of [keys.spent, keys.spent, keys.revoked]) await node.check(key, { ip: '192.0.2.1' });
  await node.check(keys.budgeted);
  await node.check(keys.prepaid, { cost: 3 });
  const served = {
    api: 'orders',
    route: 'GET /{id}',
    tenantId: tenant.id,
    ownerId: customer.id,
    status: 200,
  };
  const serve = () =>
    node.runtime.usage.apis.record({ ...served, refused: false, latencyMs: 1.25, units: 1 }, clock.now());
  serve();
  await node.runtime.usage.flush();
  await Promise.all([rollUpApiCounts(node.runtime.sql), rollUpApiOwners(node.runtime.sql, null)]);
  serve();
  await node.check(keys.prepaid, { cost: 2 });
  await node.check(keys.prepaid, { reserve: 4 });
  await node.check(keys.withRole, { ip: '192.0.2.2', userAgent: 'A "quoted", {braced} agent' });
  await node.runtime.usage.journal.write();
  await node.db.pendingLastUse.create({
    data: { keyId: keys.withRole.id, usedAt: clock.in(0), shownAt: new Date(0) },
  });
  await noticeExpiries(node.runtime);
  await noticeQuotas(node.runtime);
  const [now, later] = [clock.in(0), clock.in(7 * DAY)];
  await node.db.dormancyWarning.create({
    data: { keyId: keys.withRole.id, tenantId: tenant.id, warnedAt: now, revokesAt: later },
  });
  await node.db.exposureAlert.create({ data: { keyId: keys.restricted.id, raisedAt: now } });
  clock.advance(HOUR);

  const allowed = { ip: '192.0.2.1', referer: 'https://a.example.test/', api: 'orders' };
  const checks = [
    [keys.plain, 'VALID'],
    [keys.plain, 'API_NOT_ALLOWED', { api: 'retired' }],
    [keys.withRole, 'VALID', { scopes: ['reports.export'] }],
    [keys.withRole, 'INSUFFICIENT_SCOPE', { scopes: ['read'] }],
    [keys.restricted, 'VALID', allowed],
    [keys.restricted, 'IP_NOT_ALLOWED', { ...allowed, ip: '203.0.113.9' }],
    [keys.restricted, 'REFERER_NOT_ALLOWED', { ...allowed, referer: 'https://other.test/' }],
    [keys.restricted, 'API_NOT_ALLOWED', { ...allowed, api: 'other' }],
    [keys.revoked, 'REVOKED'],
    [keys.rotated, 'VALID'],
    [successor, 'VALID'],
    [keys.expired, 'EXPIRED'],
    [keys.expiring, 'VALID'],
    [keys.suspended, 'SUSPENDED'],
    [keys.spent, 'QUOTA_EXCEEDED'],
    [keys.prepaid, 'QUOTA_EXCEEDED', { cost: 2 }],
    [keys.prepaid, 'VALID', { cost: 0 }],
    [keys.budgeted, 'QUOTA_EXCEEDED'],
    [keys.paused, 'SUSPENDED'],
    [keys.derived, 'VALID', { needs: SEARCH }],
    [keys.derived, 'API_NOT_ALLOWED'],
    [imported.plain, 'VALID'],
    [imported.bcrypt, 'VALID'],
    ['sample_only_previewed_0003', 'NOT_FOUND'],
  ].map(([key, verdict, facts]) => ({ key: key.plaintext_key ?? key, facts, verdict }));
  return { node, checks };
}

export async function verdictsOn(node, checks) {
  const verdicts = [];
  for (const { key, facts } of checks) verdicts.push(await node.check(key, facts));
  return verdicts;
}

async function addAccounts(node, customer) {
  const operator = await node.signedIn({ email: 'operator@example.test', role: 'operator' });
  const { seed } = await node.as(operator.actor)(beginTwoFactor, { current_password: PASSWORD });
  const code = new TOTP({ secret: seed }).generate({ timestamp: node.clock.now() });
  await node.as(operator.actor)(enableTwoFactor, { code });
  await node.run(issuePasswordLink, { id: customer.id });
  await node.as({ type: 'system' })(signInWithOidc, {
    issuer: 'https://id.example.test',
    subject: 'sample',
    email: customer.email,
    email_verified: true,
  });
}
