import { z } from 'zod';
import type { ZodOpenApiOperationObject, ZodOpenApiPathsObject } from 'zod-openapi';
import {
  createBody,
  errorObject,
  keyObject,
  keyPage,
  listQuery,
  updateBody,
} from '@/core/meilisearch/keys-api';
import { asJson } from './content';

const oneKey = { path: z.object({ key_or_uid: z.string() }) };

function route(
  action: string,
  summary: string,
  [status, body]: [number, z.ZodType?],
  request: Partial<ZodOpenApiOperationObject>,
): ZodOpenApiOperationObject {
  return {
    tags: ['/keys'],
    summary,
    description: `The caller is the master key, or a Meilisearch key with the action "${action}".`,
    responses: {
      [status]: { description: 'Done.', ...(body && asJson(body)) },
      default: { description: 'An error.', ...asJson(errorObject) },
    },
    ...request,
  };
}

export const MEILISEARCH_PATHS: ZodOpenApiPathsObject = {
  '/keys': {
    get: route('keys.get', 'List Meilisearch keys', [200, keyPage], { requestParams: { query: listQuery } }),
    post: route('keys.create', 'Create a Meilisearch key', [201, keyObject], {
      requestBody: asJson(createBody),
    }),
  },
  '/keys/{key_or_uid}': {
    get: route('keys.get', 'Get a Meilisearch key', [200, keyObject], { requestParams: oneKey }),
    patch: route('keys.update', 'Change a Meilisearch key', [200, keyObject], {
      requestParams: oneKey,
      requestBody: asJson(updateBody),
    }),
    delete: route('keys.delete', 'Delete a Meilisearch key', [204], { requestParams: oneKey }),
  },
};
