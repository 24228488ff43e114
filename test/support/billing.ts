import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { beforeEach } from 'vitest';
import { createTenant } from '@/core/resources/tenants/create-tenant';
import { exportOwnerUsage } from '@/core/workflows/exports/export-owner-usage';
import { reportUsage } from '@/core/workflows/usage/jobs/report-usage';
import { listOwnerUsage } from '@/core/workflows/usage/list-owner-usage';
import { createWebhook } from '@/core/workflows/webhooks/create-webhook';
import { times, unique } from './basics';
import { startNode } from './node';
import { startSendingNode } from './outbox';
import { startReceiver } from './receiver';

/** Two nodes, and helpers to use, list and report usage. Each test starts with no usage and no webhooks. */
export async function startBilling() {
  const node = await startSendingNode();
  const { clock, databaseUrl } = node;
  const second = await startNode({ databaseUrl, clock, follow: false });

  const tenantIn = (time_zone) => node.run(createTenant, { name: unique('tenant'), time_zone });
  const usage = async (input) => (await node.run(listOwnerUsage, input)).items;
  const requestsBy = async (input) => (await usage(input)).map(({ period, requests }) => [period, requests]);
  const exported = async (input) =>
    parse(await text((await node.run(exportOwnerUsage, input)).body), { columns: true, bom: true });

  async function customer(input?) {
    const user = await node.createUser(input);
    return { user_id: user.id, key: await node.createKey({ user_id: user.id }) };
  }

  async function requestAt(time, key, count) {
    clock.set(time);
    await times(count, () => node.check(key));
  }

  async function subscribe(event_types = ['usage.reported']) {
    const receiver = await startReceiver();
    const { id } = await node.run(createWebhook, { url: receiver.url, event_types });
    const rows = () =>
      receiver.received
        .filter(({ type }) => type === 'usage.reported')
        .flatMap(({ data }) => data.rows)
        .sort((a, b) => a.hour_start.localeCompare(b.hour_start));
    return { id, receiver, rows };
  }

  /** Lets time pass, has both nodes report at once, and delivers the events. */
  async function reportAfter(ms) {
    clock.advance(ms);
    await node.runtime.usage.flush();
    await Promise.all([node, second].map(({ runtime }) => reportUsage(runtime)));
    await node.send();
  }

  beforeEach(async () => {
    await node.runtime.usage.flush();
    await node.db.ownerUsage.deleteMany();
    await node.db.webhook.deleteMany();
  });

  return { node, second, tenantIn, usage, requestsBy, exported, customer, requestAt, subscribe, reportAfter };
}
