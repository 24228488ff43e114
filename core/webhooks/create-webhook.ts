import { operators } from '../access/rules';
import { conflict } from '../errors';
import { command } from '../operations/operation';
import { newSecret } from './signatures';
import { assertReachable } from './webhook-access';
import { createWebhookInput } from './webhook-schemas';
import { aboutWebhook, toAuditView, toWebhookView, webhookWithSecret } from './webhook-view';

/** Each one adds a row to every key change and every notice, inside its transaction. */
const MAX_WEBHOOKS = 20;

export const createWebhook = command({
  name: 'webhooks.create',
  input: createWebhookInput,
  output: webhookWithSecret,
  access: operators,
  audit: 'webhook.created',
  async run({ db, settings, now }, { url, description, event_types = [], enabled }) {
    assertReachable(settings, url);
    await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended('webhooks', 0))`;
    if ((await db.webhook.count()) >= MAX_WEBHOOKS)
      throw conflict(`There can be at most ${MAX_WEBHOOKS} webhooks. Delete one first.`);
    const { shownOnce, stored } = newSecret(settings);
    const webhook = await db.webhook.create({
      data: { url, description, eventTypes: event_types, enabled, secret: stored, createdAt: now },
    });
    return {
      result: { ...toWebhookView(webhook), secret: shownOnce },
      audit: { ...aboutWebhook(webhook), after: toAuditView(webhook) },
      stale: [],
    };
  },
});
