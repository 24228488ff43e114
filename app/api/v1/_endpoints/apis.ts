import { asArray, endpoint, type Section } from '@/app/_rest/endpoint';
import { createApi } from '@/core/resources/apis/create-api';
import { deleteApi } from '@/core/resources/apis/delete-api';
import { deleteDocument } from '@/core/resources/apis/delete-document';
import { getApi } from '@/core/resources/apis/get-api';
import { getDocument } from '@/core/resources/apis/get-document';
import { apiView } from '@/core/resources/apis/helpers/api-view';
import { importDocument } from '@/core/resources/apis/import-document';
import { listApis } from '@/core/resources/apis/list-apis';
import { updateApi } from '@/core/resources/apis/update-api';

export const apis: Section = {
  title: 'APIs',
  description: 'The APIs that Keyward protects, and where the gateway sends its requests.',
  endpoints: [
    endpoint({
      route: 'POST /apis',
      name: 'createApi',
      summary: 'Add an API, effective immediately',
      operation: createApi,
      status: 201,
    }),
    endpoint({
      route: 'GET /apis',
      name: 'listApis',
      summary: 'List APIs',
      operation: listApis,
      ...asArray(apiView),
    }),
    endpoint({ route: 'GET /apis/{id}', name: 'getApi', summary: 'Get an API', operation: getApi }),
    endpoint({
      route: 'PATCH /apis/{id}',
      name: 'updateApi',
      summary: 'Change an API',
      operation: updateApi,
    }),
    endpoint({
      route: 'DELETE /apis/{id}',
      name: 'deleteApi',
      summary: 'Delete an API',
      operation: deleteApi,
      status: 204,
    }),
    endpoint({
      route: 'PUT /apis/{id}/openapi',
      name: 'importApiDocument',
      summary: 'Replace an API’s routes with those of an OpenAPI 3 document, or preview that',
      description:
        'The body is the document, in JSON or YAML. Each operation becomes a route, with its `security` and `x-keyward-cost`.',
      operation: importDocument,
      uploads: ['application/json', 'application/yaml'],
    }),
    endpoint({
      route: 'GET /apis/{id}/openapi',
      name: 'getApiDocument',
      summary: 'Get the OpenAPI document that was last imported, as JSON',
      operation: getDocument,
    }),
    endpoint({
      route: 'DELETE /apis/{id}/openapi',
      name: 'deleteApiDocument',
      summary: 'Delete an API’s OpenAPI document, and keep its routes',
      operation: deleteDocument,
      status: 204,
    }),
  ],
};
