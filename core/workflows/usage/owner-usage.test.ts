import { describe, expect, test } from 'vitest';
import { HOUR } from '@/core/base/clock';
import { grantCredits } from '@/core/resources/credits/grant-credits';
import { createGroup } from '@/core/resources/groups/create-group';
import { createPlan } from '@/core/resources/plans/create-plan';
import { deleteUser } from '@/core/resources/users/delete-user';
import { times } from '@/test/support/basics';
import { startBilling } from '@/test/support/billing';
import { listOwnerUsage } from './list-owner-usage';

const { node, tenantIn, usage, requestsBy, exported, customer, requestAt, subscribe, reportAfter } =
  await startBilling();
const { clock } = node;

describe('periods are those of the tenant’s time zone', () => {
  test.for([
    ['Asia/Kolkata', '+05:30', '2030-12-31T17:30:00.000Z', '2030-12-31T19:30:00.000Z'],
    ['Asia/Kathmandu', '+05:45', '2030-12-31T17:15:00.000Z', '2030-12-31T19:15:00.000Z'],
    ['Pacific/Kiritimati', '+14:00', '2030-12-31T09:00:00.000Z', '2030-12-31T11:00:00.000Z'],
    ['Pacific/Pago_Pago', '-11:00', '2031-01-01T10:00:00.000Z', '2031-01-01T12:00:00.000Z'],
  ])(
    'in %s, 5 requests late on 31 December and 3 at 01:30 on 1 January are billed as 5 and 3',
    async ([zone, offset, lastHour, laterHour]) => {
      const { rows } = await subscribe();
      const { user_id, key } = await customer({ tenant_id: (await tenantIn(zone)).id });
      await requestAt(`2030-12-31T23:50:00${offset}`, key, 5);
      await requestAt(`2031-01-01T01:30:00${offset}`, key, 3);

      expect(await requestsBy({ user_id })).toEqual([
        ['2030-12', 5],
        ['2031-01', 3],
      ]);
      expect(await requestsBy({ interval: 'day' })).toEqual([
        ['2030-12-31', 5],
        ['2031-01-01', 3],
      ]);
      expect(await requestsBy({ interval: 'hour' })).toEqual([
        [lastHour, 5],
        [laterHour, 3],
      ]);
      expect(await requestsBy({ from: '2030-12-01', to: '2031-01-01' })).toEqual([['2030-12', 5]]);
      expect(await requestsBy({ from: '2031-01-01', to: '2031-02-01' })).toEqual([['2031-01', 3]]);
      expect(await requestsBy({ from: lastHour, to: laterHour })).toEqual([['2030-12', 5]]);
      expect(await requestsBy({ from: `2030-12-31T23:00:01${offset}` })).toEqual([['2031-01', 3]]);
      expect(await exported({ from: '2030-12-01', to: '2031-02-01' })).toMatchObject([
        { user_id, period: '2030-12', requests: '5', units: '5' },
        { user_id, period: '2031-01', requests: '3', units: '3' },
      ]);
      expect(
        await node.db.quotaUsage.findMany({ where: { ownerId: user_id }, orderBy: { month: 'asc' } }),
      ).toMatchObject([
        { month: '2030-12', used: 5n },
        { month: '2031-01', used: 3n },
      ]);

      await reportAfter(HOUR);
      const midnight = new Date(`2031-01-01T00:00:00${offset}`).toISOString();
      expect(rows()).toMatchObject([
        { hour_start: lastHour, hour_end: midnight, day: '2030-12-31', month: '2030-12', requests: 5 },
        { hour_start: laterHour, day: '2031-01-01', month: '2031-01', requests: 3 },
      ]);
    },
  );

  test.for([
    ['2031-03-09', '2031-03-10', '-05:00', 23],
    ['2031-11-02', '2031-11-03', '-04:00', 25],
  ])('%s in New York has an hour more or less', async ([day, nextDay, offset, hours]) => {
    const { rows } = await subscribe();
    const { key } = await customer({ tenant_id: (await tenantIn('America/New_York')).id });
    clock.set(`${day}T00:30:00${offset}`);
    for (let hour = 0; hour < 26; hour++) {
      await node.check(key);
      clock.advance(HOUR);
    }
    expect(await requestsBy({ interval: 'day' })).toEqual([
      [day, hours],
      [nextDay, 26 - hours],
    ]);
    expect(await usage({ interval: 'hour', from: day, to: nextDay })).toHaveLength(hours);
    await reportAfter(0);
    expect(rows().filter((row) => row.day === day)).toHaveLength(hours);
  });
});

describe('the list', () => {
  test('has users, deleted ones too, groups and service keys, and says what credits paid for', async () => {
    clock.set('2032-05-10T12:00:00Z');
    const tenant = await tenantIn('UTC');
    const tenant_id = tenant.id;
    const plan = await node.run(createPlan, { name: 'Ten', requests_per_month: 10 });
    const { user_id, key } = await customer({
      tenant_id,
      email: undefined,
      external_id: '=cus_1',
      plan_id: plan.id,
    });
    const group = await node.run(createGroup, { tenant_id, name: 'Team', external_id: 'org_1' });
    await node.run(grantCredits, { user_id, amount: 100 });
    await node.check(key, { cost: 25 });
    await node.check(await node.createKey({ group_id: group.id }), { cost: 2 });
    await node.check(await node.createKey({ tenant_id }), { cost: 3 });
    await node.check(await node.createKey({ tenant_id: null }));
    await node.run(deleteUser, { id: user_id });

    const common = { tenant_id, user_id: null, group_id: null, period: '2032-05', requests: 1, credits: 0 };
    const [ofTenant, ofUser, ofGroup] = [
      { ...common, external_id: null, owner_name: tenant.name, units: 3 },
      { ...common, user_id, external_id: '=cus_1', owner_name: '=cus_1', units: 25, credits: 15 },
      { ...common, group_id: group.id, external_id: 'org_1', owner_name: 'Team', units: 2 },
    ];
    expect(await usage({})).toEqual([ofTenant, ofUser, ofGroup]);
    expect(await usage({ user_id })).toEqual([ofUser]);
    expect(await usage({ external_id: '=cus_1' })).toEqual([ofUser]);
    expect(await usage({ group_id: group.id })).toEqual([ofGroup]);
    expect(await usage({ external_id: 'org_1' })).toEqual([ofGroup]);
    expect(await exported({ user_id })).toMatchObject([
      { external_id: "'=cus_1", units: '25', credits: '15' },
    ]);

    const other = await node.signedIn({ tenant_id: (await tenantIn('UTC')).id, role: 'admin' });
    for (const input of [{}, { user_id }, { external_id: 'org_1' }])
      expect((await node.as(other.actor)(listOwnerUsage, input)).items).toEqual([]);
  });

  test.for(['hour', 'day', 'month'])(
    'by %s has each row on exactly one page, while usage is added',
    async (interval) => {
      const customers = await times(3, () => customer());
      for (const time of ['2032-06-30T10:00Z', '2032-06-30T11:00Z', '2032-07-01T10:00Z', '2032-07-02T10:00Z'])
        for (const { key } of customers) await requestAt(time, key, 1);
      const nameOf = ({ user_id, period }) => `${user_id} ${period}`;
      const whole = (await usage({ interval })).map(nameOf);
      expect(whole).toHaveLength({ hour: 12, day: 9, month: 6 }[interval]);

      for (const limit of [1, 2, 3, 5]) {
        const paged = [];
        let cursor;
        do {
          const page = await node.run(listOwnerUsage, { interval, limit, cursor });
          paged.push(...page.items.map(nameOf));
          cursor = page.next_cursor;
          await node.check(customers[0].key);
          await node.runtime.usage.flush();
        } while (cursor);
        expect(paged).toEqual(whole);
      }
    },
  );

  test('names what is wrong with its input, and takes the widest range', async () => {
    const [{ user_id, key }, other] = await times(2, () => customer());
    await times(2, (index) => node.check([key, other.key][index]));
    const { next_cursor } = await node.run(listOwnerUsage, { limit: 1 });
    for (const [input, message] of [
      [{ from: '2031-02-30' }, /^from: "2031-02-30" cannot be read/],
      [{ from: '2031-01-01', to: '2031-01-01' }, /^from: This must be before/],
      [{ from: '2031-01-03', to: '2031-01-01T00:00Z' }, /^from: This must be before/],
      [{ interval: 'week' }, /^interval: /],
      [{ user_id, group_id: user_id }, /^group_id: /],
      [{ cursor: 'nonsense' }, /^cursor: /],
      [{ cursor: next_cursor, interval: 'day' }, /^cursor: /],
    ])
      await expect(usage(input)).rejects.toThrow(message);
    expect(await usage({ from: '1970-01-01', to: '9999-12-31' })).toHaveLength(2);
  });
});
