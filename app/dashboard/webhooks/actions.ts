'use server';

import { action } from '@/app/_operations/action';
import { createWebhook } from '@/core/webhooks/create-webhook';
import { deleteWebhook } from '@/core/webhooks/delete-webhook';
import { resendDelivery } from '@/core/webhooks/resend-delivery';
import { resendFailed } from '@/core/webhooks/resend-failed';
import { rotateWebhookSecret } from '@/core/webhooks/rotate-webhook-secret';
import { testWebhook } from '@/core/webhooks/test-webhook';
import { updateWebhook } from '@/core/webhooks/update-webhook';

export const createWebhookAction = action(createWebhook);
export const updateWebhookAction = action(updateWebhook);
export const deleteWebhookAction = action(deleteWebhook);
export const rotateSecretAction = action(rotateWebhookSecret);
export const testWebhookAction = action(testWebhook);
export const resendDeliveryAction = action(resendDelivery);
export const resendFailedAction = action(resendFailed);
