import { operators } from '../access/rules';
import { paginate } from '../database/paginate';
import { byId } from '../input/fields';
import { pageFields, pageOf } from '../input/paging';
import { query } from '../operations/operation';
import { withEvents } from '../outbox/events';
import { deliveryStatus, deliveryView, toDeliveryView } from './delivery-view';
import { findWebhook } from './webhook-access';

export const listDeliveries = query({
  name: 'webhooks.listDeliveries',
  input: byId.extend({ status: deliveryStatus.optional(), ...pageFields }),
  output: pageOf(deliveryView),
  access: operators,
  async run({ db }, { id, status, ...request }) {
    await findWebhook(db, id);
    return paginate(
      request,
      async ({ where, ...page }) =>
        withEvents(
          db,
          await db.webhookDelivery.findMany({ ...page, where: { ...where, webhookId: id, status } }),
        ),
      toDeliveryView,
    );
  },
});
