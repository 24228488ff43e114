import { z } from 'zod';
import type { ZodOpenApiPathsObject } from 'zod-openapi';
import { errorDocument } from '@/app/admin/keys/json-api';
import { settleInput, settlementView } from '@/core/checking/reservations/settle-schemas';
import { verdictView, whoamiView } from '@/core/checking/verification/verdict-view';
import { verifyInput } from '@/core/checking/verification/verify-schemas';
import { mainApi } from '../_endpoints/main-api';
import { asJson, responses } from './content';

export const CHECKING_TAG = {
  name: 'Checking keys',
  description: 'For your own server, or for the reverse proxy in front of it.',
};

const text = (description: string): z.ZodType => z.string().optional().describe(description);
const number = (description: string): z.ZodType => z.int().optional().describe(description);

const identityHeaders = {
  'X-Keyward-Key-Id': text('The key that was sent.'),
  'X-Keyward-Tenant-Id': text('Empty for an instance-wide key.'),
  'X-Keyward-User-Id': text('Empty unless a user owns the key.'),
  'X-Keyward-Group-Id': text('Empty unless a group owns the key.'),
  'X-Keyward-External-Id': text(
    'Your own id for the user or group, or empty. Spaces, "%" and non-ASCII characters are percent-encoded.',
  ),
  'X-Keyward-Scopes': text('The key’s effective scopes, separated by commas.'),
};

const limitHeaders = {
  'X-RateLimit-Limit': number(
    'The number of requests allowed per window. Sent only for a key with a rate limit.',
  ),
  'X-RateLimit-Remaining': number('The number of requests left in this window.'),
  'X-RateLimit-Reset': number('When the limit resets, in Unix seconds.'),
  'X-Quota-Limit': number('The number of units allowed per month. Sent only for a key with a quota.'),
  'X-Quota-Remaining': number('The number of units left this month.'),
  'X-Quota-Reset': number('When the limit resets, in Unix seconds.'),
  'X-Credits-Remaining': number(
    'The owner’s credits. Sent only for an owner who has had any, or who needs them.',
  ),
  'X-Budget-Limit': number('The number of units in the key’s budget. Sent only for a key with a budget.'),
  'X-Budget-Remaining': number('The number of units left in it.'),
  'X-Budget-Reset': number('When it resets, in Unix seconds. Not sent for a lifetime budget.'),
};

export const CHECKING_PATHS: ZodOpenApiPathsObject = {
  '/api/v1/verify': {
    post: {
      tags: [CHECKING_TAG.name],
      operationId: 'verifyKey',
      summary: 'Verify a key that your server received',
      description:
        'The status is 200 whether or not the key is valid. This needs a key with the "verify" scope.',
      requestBody: { required: true, ...asJson(verifyInput) },
      responses: responses(200, { description: 'The verdict.', ...asJson(verdictView) }, mainApi.errorSchema),
    },
  },
  '/api/v1/settle': {
    post: {
      tags: [CHECKING_TAG.name],
      operationId: 'settleReservation',
      summary: 'Charge a reservation its real cost',
      description:
        'A repeat changes nothing and gives the same answer. It works even if the key has been revoked since. This needs a key with the "verify" scope.',
      requestBody: { required: true, ...asJson(settleInput) },
      responses: responses(
        200,
        { description: 'What was charged.', ...asJson(settlementView) },
        mainApi.errorSchema,
      ),
    },
  },
  '/api/v1/whoami': {
    get: {
      tags: [CHECKING_TAG.name],
      operationId: 'whoami',
      summary: 'Show this request’s own key its scopes, limits and balance',
      description: 'Any key may call this, even one that has nothing left. It spends nothing.',
      responses: responses(
        200,
        { description: 'Where the key stands.', headers: z.object(limitHeaders), ...asJson(whoamiView) },
        mainApi.errorSchema,
      ),
    },
  },
  '/api/v1/auth': {
    get: {
      tags: [CHECKING_TAG.name],
      operationId: 'authorizeRequest',
      summary: 'Check this request’s own key, for a reverse proxy',
      description: 'It takes any method, and refuses with 401, 403 or 429.',
      requestParams: {
        query: z.object({
          api: text('The slug of the API that is being called.'),
          check: z
            .literal('key')
            .optional()
            .describe('Skips the scope check, so the two X-Forwarded-* headers are not needed.'),
          mode: z
            .literal('nginx')
            .optional()
            .describe('Refuses with 401 or 403 only, and gives the true status in X-Keyward-Status.'),
        }),
        header: z.object({
          'X-Forwarded-Method': text('The method of the client’s request.'),
          'X-Forwarded-Uri': text('The path of the client’s request.'),
        }),
      },
      responses: responses(
        200,
        {
          description: 'Allowed. The X-Keyward-* headers say who is calling. Only check=key gets a body.',
          headers: z.object({
            ...identityHeaders,
            ...limitHeaders,
            'X-Keyward-Query': text(
              'A "?" and the query without the key. Sent only if the query has a key parameter.',
            ),
            'Sec-WebSocket-Protocol': text(
              'The subprotocols to pass on. Sent only if the request offers any.',
            ),
          }),
          ...asJson(verdictView.pick({ valid: true, code: true, key_id: true })),
        },
        errorDocument,
      ),
    },
  },
};
