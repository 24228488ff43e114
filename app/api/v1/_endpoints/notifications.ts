import { asArray, type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { createWebhook } from '@/core/webhooks/create-webhook';
import { deleteWebhook } from '@/core/webhooks/delete-webhook';
import { deliveryView } from '@/core/webhooks/delivery-view';
import { getWebhook } from '@/core/webhooks/get-webhook';
import { listDeliveries } from '@/core/webhooks/list-deliveries';
import { listWebhooks } from '@/core/webhooks/list-webhooks';
import { resendDelivery } from '@/core/webhooks/resend-delivery';
import { resendFailed } from '@/core/webhooks/resend-failed';
import { rotateWebhookSecret } from '@/core/webhooks/rotate-webhook-secret';
import { testWebhook } from '@/core/webhooks/test-webhook';
import { updateWebhook } from '@/core/webhooks/update-webhook';
import { webhookView } from '@/core/webhooks/webhook-view';

export const notificationEndpoints: Endpoint[] = [
  endpoint({
    route: 'POST /webhooks',
    summary: 'Add a webhook, and get its secret once',
    operation: createWebhook,
    status: 201,
  }),
  endpoint({
    route: 'GET /webhooks',
    summary: 'List webhooks',
    operation: listWebhooks,
    ...asArray(webhookView),
  }),
  endpoint({ route: 'GET /webhooks/{id}', summary: 'Get a webhook', operation: getWebhook }),
  endpoint({
    route: 'PATCH /webhooks/{id}',
    summary: 'Change, disable or enable a webhook',
    operation: updateWebhook,
  }),
  endpoint({
    route: 'DELETE /webhooks/{id}',
    summary: 'Delete a webhook',
    operation: deleteWebhook,
    status: 204,
  }),
  endpoint({
    route: 'POST /webhooks/{id}/rotate-secret',
    summary: 'Replace a webhook’s secret. The old one signs too for a day',
    operation: rotateWebhookSecret,
  }),
  endpoint({
    route: 'POST /webhooks/{id}/test',
    summary: 'Send a test event, which is tried once',
    operation: testWebhook,
    status: 202,
  }),
  endpoint({
    route: 'GET /webhooks/{id}/deliveries',
    summary: 'List a webhook’s deliveries, newest first',
    operation: listDeliveries,
    ...asArray(deliveryView),
  }),
  endpoint({
    route: 'POST /webhooks/{id}/deliveries/{delivery_id}/resend',
    summary: 'Send a delivery again',
    operation: resendDelivery,
    status: 202,
  }),
  endpoint({
    route: 'POST /webhooks/{id}/resend-failed',
    summary: 'Send again every delivery whose last attempt failed',
    operation: resendFailed,
    status: 202,
  }),
];
