import { operators } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findWebhook } from './webhook-access';
import { toWebhookView, webhookView } from './webhook-view';

export const getWebhook = query({
  name: 'webhooks.get',
  input: byId,
  output: webhookView,
  access: operators,
  run: async ({ db }, { id }) => toWebhookView(await findWebhook(db, id)),
});
