import { z } from 'zod';
import { operators } from '../access/rules';
import { paginate } from '../database/paginate';
import { pageFields, pageOf } from '../input/paging';
import { query } from '../operations/operation';
import { toWebhookView, webhookView } from './webhook-view';

export const listWebhooks = query({
  name: 'webhooks.list',
  input: z.strictObject(pageFields),
  output: pageOf(webhookView),
  access: operators,
  run: ({ db }, input) => paginate(input, (page) => db.webhook.findMany(page), toWebhookView),
});
