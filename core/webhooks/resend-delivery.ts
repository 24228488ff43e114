import { operators } from '../access/rules';
import { byId, id as idField } from '../input/fields';
import { command } from '../operations/operation';
import { deliveryView, findDelivery } from './delivery-view';
import { requeue } from './queue-event';
import { findEnabledWebhook } from './webhook-access';
import { aboutWebhook } from './webhook-view';

export const resendDelivery = command({
  name: 'webhooks.resend',
  input: byId.extend({ delivery_id: idField }),
  output: deliveryView,
  access: operators,
  audit: 'webhook.resent',
  async run(context, { id, delivery_id }) {
    const webhook = await findEnabledWebhook(context.db, id);
    await requeue(context, { webhookId: id, id: delivery_id });
    return {
      result: await findDelivery(context.db, id, delivery_id),
      audit: { ...aboutWebhook(webhook), after: { delivery_id } },
      stale: [],
    };
  },
});
