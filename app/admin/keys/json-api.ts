import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { json } from '@/app/_rest/responses';
import { ERROR_STATUS, errorHeaders, type KeywardError } from '@/core/base/errors';
import { keyView, type KeyView } from '@/core/resources/keys/helpers/key-view';

const attributes = keyView
  .pick({
    name: true,
    user_id: true,
    group_id: true,
    created_by: true,
    expires_at: true,
    revoked_at: true,
    created_at: true,
    budget: true,
    paused: true,
  })
  .extend({
    prefix: keyView.shape.key_prefix,
    scopes: keyView.shape.effective_scopes,
    last_used: keyView.shape.last_used_at,
  });

export const keyResource = z.object({ type: z.literal('api_keys'), id: z.guid(), attributes });

export function toKeyResource(key: KeyView): z.output<typeof keyResource> {
  const { id, name, user_id, group_id, created_by, expires_at, revoked_at, created_at, budget, paused } = key;
  const renamed = { prefix: key.key_prefix, scopes: key.effective_scopes, last_used: key.last_used_at };
  return {
    type: 'api_keys',
    id,
    attributes: {
      name,
      user_id,
      group_id,
      created_by,
      expires_at,
      revoked_at,
      created_at,
      budget,
      paused,
      ...renamed,
    },
  };
}

export const errorDocument = z
  .object({
    errors: z.array(
      z.object({
        status: z.string(),
        code: z.string(),
        title: z.string(),
        detail: z.string(),
        source: z.object({ pointer: z.string() }).optional(),
      }),
    ),
    error: z
      .object({ message: z.string(), type: z.string(), code: z.string() })
      .optional()
      .describe(
        'Only from the auth hook: the same cause, where the OpenAI and Anthropic clients look for it.',
      ),
  })
  .meta({ id: 'JsonApiErrors' });

/** An invalid field is a 422, with a JSON pointer to it. A body that cannot be parsed at all is a 400. */
export function jsonApiError(error: KeywardError): Response {
  const fields = error.code === 'VALIDATION_ERROR' ? error.details : undefined;
  const status = fields ? 422 : ERROR_STATUS[error.code];
  const common = { status: String(status), code: error.code.toLowerCase(), title: STATUS_CODES[status] };
  const errors = fields?.map(({ field, message }) => ({
    ...common,
    detail: message,
    source: { pointer: pointerTo(field) },
  }));
  return json(status, { errors: errors ?? [{ ...common, detail: error.message }] }, errorHeaders(error));
}

function pointerTo(field: string): string {
  return `/${field.replaceAll('~', '~0').replaceAll('/', '~1').replaceAll('.', '/')}`;
}
