import { TOTP } from 'otpauth';
import { expect, test } from 'vitest';
import { PASSWORD, times, uniqueEmail } from '@/test/support/basics';
import { ANONYMOUS, CLI, startNode } from '@/test/support/node';
import { execute } from '../operations/execute';

const modules = import.meta.glob(['../**/*.ts', '!../**/*.test.ts', '!../database/generated/**'], {
  eager: true,
});
const operations = Object.fromEntries(
  Object.values(modules)
    .flatMap((exported) => Object.values(exported))
    .filter((value) => value?.kind === 'query' || value?.kind === 'command')
    .map((operation) => [operation.name, operation]),
);

const node = await startNode({ mailer: { send: async () => true } });
const run = (name, input) => node.run(operations[name], input);

// Everything that the table acts on belongs to `customer`, or to the group that they own, in the tenant `home`.
const [home, away, spare] = await times(3, () => node.createTenant());
const [plan, sparePlan] = await times(2, () => run('plans.create', { name: 'Plan' }));
const inHome = { tenant_id: home.id };
const customer = await node.signedIn({ ...inHome, plan_id: plan.id });
const [other, member] = await times(2, () => node.signedIn(inHome));
const admin = await node.signedIn({ ...inHome, role: 'admin' });
const awayAdmin = await node.signedIn({ tenant_id: away.id, role: 'admin' });
const operator = await node.signedIn({ role: 'operator' });
const group = await run('groups.create', { ...inHome, name: 'Group' });
await run('groups.addMember', { id: group.id, user_id: customer.id, role: 'owner' });
await run('groups.addMember', { id: group.id, user_id: member.id });
const role = await run('roles.create', { ...inHome, name: 'Role', scopes: ['read'] });
const globalRole = await run('roles.create', { name: 'Global', scopes: ['read'] });
const key = await node.createKey({ user_id: customer.id });
const groupKey = await node.createKey({ group_id: group.id });
const homeOperator = await node.createUser({ ...inHome, role: 'operator' });
const operatorKey = await node.createKey({ user_id: homeOperator.id });
const instanceKey = await node.createKey({ tenant_id: null });
const api = await run('apis.create', { slug: 'billing' });
await run('portal.updateSettings', { allow_sign_up: true });
const tokenOf = (link) => new URL(link.url).searchParams.get('token');
const portalToken = tokenOf(await run('accounts.issuePortalLink', { id: other.id }));
const wrongCode = { code: new TOTP().generate() };

const keyActor = async (input) => ({
  type: 'key',
  key: (await node.verify(await node.createKey(input))).key,
});
const CALLERS = {
  anonymous: ANONYMOUS,
  customer: customer.actor,
  'customer by portal link': { ...customer.actor, viaPortalLink: true },
  'another customer': other.actor,
  'group member': member.actor,
  'tenant admin': admin.actor,
  'another tenant’s admin': awayAdmin.actor,
  operator: operator.actor,
  '* key': await keyActor({ user_id: customer.id, scopes: ['*'] }),
  'self key': await keyActor({ user_id: customer.id, scopes: ['self', 'read'] }),
  'verify key': await keyActor({ ...inHome, scopes: ['verify'] }),
  'admin key': await keyActor({ ...inHome, scopes: ['admin'] }),
  'instance-wide admin key': await keyActor({ tenant_id: null, scopes: ['admin'] }),
  'master key': { type: 'master_key' },
  cli: CLI,
};

// One letter for each caller above, in order:
//   Y allowed   - allowed, and shown nothing of it   U 401   F 403   N 404   V got as far as the input's own check
//   anonymous | customer, by link, another, member | admin, another tenant's, operator | * self verify admin instance | master, cli
const OPERATORS = 'U FFFF FFY FFFFY YY';
const ADMINS = 'U FFFF YNY FFFYY YY';
const ADMINS_LIST = 'U FFFF Y-Y FFFYY YY';
const NOT_FOR_TENANT_ADMINS = 'U FFFF FNY FFFFY YY';
const ANYONE = 'Y YYYY YYY YYYYY YY';
const DEAD_LINK = 'N NNNN NNN NNNNN NN';
const SHELL = 'U FFFF FFF FFFFF FY';
const SIGNED_IN = 'U YYYY YYY FFFFF FF';
const ACCOUNT_HOLDERS = 'U YFYY YYY FFFFF FF';
const WRONG_CODE = 'U VFVV VVV FFFFF FF';
// The same operations from the portal and /v1/users/keys, where nobody is more than an owner.
const NOBODY = 'U FFFF FFF FFFFF FF';
const OWNER = 'U YYNN NNN FFFFF FF';
const OWNER_AND_SELF = 'U YYNN NNN FYFFF FF';
const MEMBERS = 'U YYNY NNN FFFFF FF';
const MANAGERS = 'U YYNF NNN FFFFF FF';

const { id } = key;
const membership = { id: group.id, user_id: member.id };
/** Operation, input, outcomes as an admin, outcomes as an owner, and for a list the id that it must show or hide. */
const TABLE = [
  ['keys.create', { user_id: customer.id, scopes: ['read'] }, ADMINS, OWNER_AND_SELF],
  ['keys.create', { group_id: group.id }, ADMINS, 'U YYNF NNN FNFFF FF'],
  ['keys.create', { user_id: homeOperator.id }, NOT_FOR_TENANT_ADMINS, 'U NNNN NNN FNFFF FF'],
  ['keys.create', { tenant_id: null }, OPERATORS, 'U NNNN NNN FNFFF FF'],
  ['keys.get', { id }, ADMINS, OWNER],
  ['keys.get', { id: groupKey.id }, ADMINS, MEMBERS],
  ['keys.get', { id: instanceKey.id }, 'U FFFF NNY FFFNY YY', 'U NNNN NNN FFFFF FF'],
  ['keys.lookUp', { key: key.plaintext_key }, ADMINS, OWNER],
  ['keys.try', { key: key.plaintext_key }, ADMINS_LIST, NOBODY, id],
  ['keys.list', {}, ADMINS_LIST, 'U YY-- --- FFFFF FF', id],
  ['keys.listOwn', {}, NOBODY, 'U YY-- --- FYFFF FF', id],
  ['keys.listDormant', { days: 1 }, ADMINS_LIST, NOBODY, id],
  ['keys.searchOwners', { search: customer.email }, ADMINS_LIST, NOBODY, customer.id],
  ['keys.update', { id, name: 'New' }, ADMINS, OWNER],
  ['keys.update', { id: groupKey.id, name: 'New' }, ADMINS, MANAGERS],
  ['keys.update', { id, role_id: role.id }, ADMINS, 'U FFNN NNN FFFFF FF'],
  ['keys.update', { id: operatorKey.id, name: 'New' }, NOT_FOR_TENANT_ADMINS, 'U NNNN NNN FFFFF FF'],
  ['keys.rotate', { id }, ADMINS, OWNER],
  ['keys.rotate', { id: groupKey.id }, ADMINS, MANAGERS],
  ['keys.rotate', { id: operatorKey.id }, NOT_FOR_TENANT_ADMINS, 'U NNNN NNN FFFFF FF'],
  ['keys.revoke', { id }, ADMINS, OWNER_AND_SELF],
  ['keys.revoke', { id: groupKey.id }, ADMINS, 'U YYNF NNN FNFFF FF'],
  ['keys.revoke', { id: operatorKey.id }, NOT_FOR_TENANT_ADMINS, 'U NNNN NNN FNFFF FF'],
  ['usage.daily', { key_ids: [id] }, ADMINS_LIST, 'U YY-- --- FFFFF FF', id],
  ['usage.hourly', { key_id: id }, ADMINS, NOBODY],

  ['roles.create', { ...inHome, name: 'New', scopes: ['admin'] }, ADMINS, NOBODY],
  ['roles.create', { tenant_id: null, name: 'New', scopes: ['read'] }, OPERATORS, NOBODY],
  ['roles.get', { id: role.id }, ADMINS, NOBODY],
  ['roles.list', inHome, ADMINS_LIST, NOBODY, role.id],
  ['roles.update', { id: role.id, scopes: ['*'] }, ADMINS, NOBODY],
  ['roles.update', { id: globalRole.id, scopes: ['*'] }, OPERATORS, NOBODY],
  ['roles.delete', { id: role.id }, ADMINS, NOBODY],
  ['roles.delete', { id: globalRole.id }, OPERATORS, NOBODY],

  ['users.create', { ...inHome, email: uniqueEmail(), role: 'admin' }, ADMINS, NOBODY],
  ['users.create', { ...inHome, email: uniqueEmail(), role: 'operator' }, OPERATORS, NOBODY],
  ['users.create', { ...inHome, email: uniqueEmail(), plan_id: plan.id }, OPERATORS, NOBODY],
  ['users.get', { id: customer.id }, ADMINS, NOBODY],
  ['users.list', {}, ADMINS_LIST, NOBODY, customer.id],
  ['users.update', { id: customer.id, status: 'suspended' }, ADMINS, NOBODY],
  ['users.update', { id: admin.id, role: 'operator' }, NOT_FOR_TENANT_ADMINS, NOBODY],
  ['users.update', { id: customer.id, plan_id: null }, NOT_FOR_TENANT_ADMINS, NOBODY],
  ['users.update', { id: homeOperator.id, email: uniqueEmail() }, NOT_FOR_TENANT_ADMINS, NOBODY],
  ['users.delete', { id: customer.id }, ADMINS, NOBODY],
  ['users.delete', { id: homeOperator.id }, NOT_FOR_TENANT_ADMINS, NOBODY],

  ['groups.create', { ...inHome, name: 'New' }, ADMINS, NOBODY],
  ['groups.get', { id: group.id }, ADMINS, MEMBERS],
  ['groups.list', {}, ADMINS_LIST, 'U YY-Y --- FFFFF FF', group.id],
  ['groups.update', { id: group.id, name: 'New' }, ADMINS, NOBODY],
  ['groups.update', { id: group.id, plan_id: plan.id }, NOT_FOR_TENANT_ADMINS, NOBODY],
  ['groups.delete', { id: group.id }, ADMINS, NOBODY],
  ['groups.listMembers', { id: group.id }, ADMINS, MEMBERS],
  ['groups.addMember', { id: group.id, email: other.email }, ADMINS, MANAGERS],
  [
    'groups.addMember',
    { id: group.id, email: awayAdmin.email },
    'U FFFF NNN FFFNN NN',
    'U NNNF NNN FFFFF FF',
  ],
  ['groups.updateMember', { ...membership, role: 'owner' }, ADMINS, MANAGERS],
  ['groups.removeMember', membership, ADMINS, MEMBERS],

  ['plans.create', { name: 'New' }, OPERATORS, NOBODY],
  ['plans.get', { id: plan.id }, ADMINS, NOBODY],
  ['plans.list', {}, ADMINS_LIST, NOBODY, plan.id],
  ['plans.update', { id: plan.id, scopes: ['*'] }, OPERATORS, NOBODY],
  ['plans.delete', { id: sparePlan.id }, OPERATORS, NOBODY],
  ['tenants.create', { name: 'New' }, OPERATORS, NOBODY],
  ['tenants.get', { id: home.id }, ADMINS, NOBODY],
  ['tenants.list', {}, ADMINS_LIST, NOBODY, home.id],
  ['tenants.update', { id: home.id, name: 'New' }, OPERATORS, NOBODY],
  ['tenants.delete', { id: spare.id }, OPERATORS, NOBODY],
  ['apis.create', { slug: 'new' }, OPERATORS, NOBODY],
  ['apis.get', { id: api.id }, OPERATORS, NOBODY],
  ['apis.list', {}, OPERATORS, NOBODY, api.id],
  ['apis.update', { id: api.id, mount_path: '/billing' }, OPERATORS, NOBODY],
  ['apis.delete', { id: api.id }, OPERATORS, NOBODY],
  ['portal.getSettings', {}, ANYONE, ANYONE],
  ['portal.updateSettings', { team_name: 'New' }, OPERATORS, NOBODY],
  ['portal.listHoldings', {}, NOBODY, 'U YY-Y --- FFFFF FF', group.id],

  ['accounts.issuePasswordLink', { id: customer.id }, ADMINS, NOBODY],
  ['accounts.issuePasswordLink', { id: homeOperator.id }, NOT_FOR_TENANT_ADMINS, NOBODY],
  ['accounts.issuePortalLink', { id: customer.id }, ADMINS, NOBODY],
  ['accounts.issuePortalLink', { id: admin.id }, 'U FFFF FNF FFFFF FF', NOBODY],
  ['accounts.issueSetupLink', {}, SHELL, SHELL],
  ['accounts.setPassword', { id: customer.id, password: PASSWORD }, SHELL, SHELL],
  ['accounts.resetSecondFactor', { id: customer.id }, SHELL, SHELL],
  [
    'accounts.signInWithOidc',
    { issuer: 'i', subject: 's', email: operator.email, email_verified: true },
    NOBODY,
    NOBODY,
  ],
  ['accounts.get', {}, SIGNED_IN, SIGNED_IN],
  ['accounts.signOut', {}, SIGNED_IN, SIGNED_IN],
  [
    'accounts.changePassword',
    { current_password: PASSWORD, password: PASSWORD },
    ACCOUNT_HOLDERS,
    ACCOUNT_HOLDERS,
  ],
  ['accounts.beginSecondFactor', { current_password: PASSWORD }, ACCOUNT_HOLDERS, ACCOUNT_HOLDERS],
  ['accounts.enableSecondFactor', wrongCode, WRONG_CODE, WRONG_CODE],
  ['accounts.disableSecondFactor', wrongCode, WRONG_CODE, WRONG_CODE],
  [
    'accounts.passSecondFactor',
    { ...wrongCode, token: customer.token },
    'U UUUU UUU UUUUU UU',
    'U UUUU UUU UUUUU UU',
  ],
  ['accounts.signIn', { email: customer.email, password: PASSWORD }, ANYONE, ANYONE],
  ['accounts.getSignInOptions', {}, ANYONE, ANYONE],
  ['accounts.requestPasswordReset', { email: customer.email }, ANYONE, ANYONE],
  ['accounts.requestSignUp', { email: uniqueEmail() }, ANYONE, ANYONE],
  ['accounts.inspectLink', { token: portalToken }, ANYONE, ANYONE],
  ['accounts.signInWithPortalLink', { token: portalToken }, ANYONE, ANYONE],
  ['accounts.redeemPasswordLink', { token: portalToken, password: PASSWORD }, DEAD_LINK, DEAD_LINK],
  ['accounts.completeSignUp', { token: portalToken, password: PASSWORD }, DEAD_LINK, DEAD_LINK],
  [
    'accounts.completeSetup',
    { token: portalToken, email: uniqueEmail(), password: PASSWORD },
    DEAD_LINK,
    DEAD_LINK,
  ],
];

node.clock.advance(24 * 3600 * 1000);
await node.db.oneTimeLink.updateMany({ data: { expiresAt: node.clock.in(1000) } });

/** Runs an operation and rolls it back, so that every caller meets the same data. */
async function tryOut(caller, operation, input, shown) {
  const undo = new Error('undo');
  let letter;
  await node.db
    .$transaction(async (tx) => {
      const db = new Proxy(tx, {
        get: (target, name) => (name === '$transaction' ? (work) => work(tx) : target[name]),
      });
      letter = await execute({ ...node.runtime, db }, caller, operation, input).then(
        (result) => (
          operation.output.parse(result),
          !shown || JSON.stringify(result).includes(shown) ? 'Y' : '-'
        ),
        (error) =>
          ({ UNAUTHORIZED: 'U', FORBIDDEN: 'F', NOT_FOUND: 'N', VALIDATION_ERROR: 'V' })[error.code] ??
          error.message,
      );
      throw undo;
    })
    .catch((error) => error === undo || Promise.reject(error));
  return letter;
}

test('every operation is in the table', () => {
  expect([...new Set(TABLE.map(([name]) => name))].sort()).toEqual(Object.keys(operations).sort());
});

test.for(TABLE)('%s, row %#', async ([name, input, asAdmin, asOwner, shown]) => {
  const [actual, expected] = [{}, {}];
  for (const [capacity, letters] of [
    ['admin', asAdmin],
    ['owner', asOwner],
  ]) {
    for (const [index, [who, actor]] of Object.entries(CALLERS).entries()) {
      const label = `${who} as ${capacity}`;
      expected[label] = letters.replaceAll(' ', '')[index];
      actual[label] = await tryOut({ actor, asOwner: capacity === 'owner' }, operations[name], input, shown);
    }
  }
  expect(actual).toEqual(expected);
});
