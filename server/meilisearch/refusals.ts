import type { ServerResponse } from 'node:http';
import { ERROR_STATUS, errorHeaders, type KeywardError } from '@/core/base/errors';
import { renameFields } from '@/core/base/input/rename-fields';
import { publicError } from '@/core/base/public-error';
import { MalformedBody } from '@/core/checking/meilisearch/bodies';
import type { Logger } from '@/core/runtime';
import type { HttpRefusal } from '../http/refusals';
import { requestStats } from '../http/request-stats';
import { type HeaderList, sendJson } from '../http/respond';
import { invalidKey, MeilisearchError } from './errors';

const FIELD_CODES = new Map([
  ...['actions', 'indexes', 'description', 'name', 'uid', 'offset', 'limit'].map(
    (field) => [field, `invalid_api_key_${field}`] as const,
  ),
  ['expiresAt', 'invalid_api_key_expires_at'],
]);

/** Converts one of the gateway's refusals to Meilisearch's error format. */
export function fromRefusal({ status, code, detail, headers }: HttpRefusal): MeilisearchError {
  if (status === 401 || status === 403) return invalidKey(status === 403 ? detail : undefined);
  return new MeilisearchError(status, code, detail, headers);
}

export function fromFailure(error: unknown, log: Logger): MeilisearchError {
  if (error instanceof MeilisearchError) return error;
  if (error instanceof MalformedBody) return new MeilisearchError(400, error.code, error.message);
  return fromKeywardError(renameFields(publicError(error, log), { expires_at: 'expiresAt' }));
}

function fromKeywardError(error: KeywardError): MeilisearchError {
  const { code, message, details } = error;
  const field = details?.[0]?.field.split('.')[0] ?? '';
  if (code === 'UNAUTHORIZED') return invalidKey();
  if (code === 'FORBIDDEN') return invalidKey(message);
  if (code === 'NOT_FOUND') return new MeilisearchError(404, 'api_key_not_found', message);
  if (code === 'CONFLICT' && field === 'uid')
    return new MeilisearchError(409, 'api_key_already_exists', message);
  if (code === 'VALIDATION_ERROR' || field)
    return new MeilisearchError(400, FIELD_CODES.get(field) ?? 'bad_request', message);
  if (code === 'UNAVAILABLE') requestStats.unavailable++;
  const headers = Object.entries(errorHeaders(error)).flat();
  return new MeilisearchError(ERROR_STATUS[code], code.toLowerCase(), message, headers);
}

export function sendMeilisearchError(
  response: ServerResponse,
  error: MeilisearchError,
  extra: HeaderList,
): void {
  sendJson(response, error.status, error.body, [...error.headers, ...extra]);
}
