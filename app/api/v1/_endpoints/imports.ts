import { asArray, type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { confirmImport } from '@/core/imports/confirm-import';
import { discardImport } from '@/core/imports/discard-import';
import { getImport } from '@/core/imports/get-import';
import { importKeys } from '@/core/imports/import-keys';
import { importView } from '@/core/imports/import-view';
import { listImports } from '@/core/imports/list-imports';
import { byId } from '@/core/input/fields';

export const importEndpoints: Endpoint[] = [
  endpoint({
    route: 'POST /imports',
    summary: 'Import a file of keys, or preview that',
    operation: importKeys,
    status: 201,
    uploads: ['text/csv', 'application/json', 'application/x-ndjson', 'application/gzip'],
  }),
  endpoint({
    route: 'GET /imports',
    summary: 'List imports',
    operation: listImports,
    ...asArray(importView),
  }),
  endpoint({ route: 'GET /imports/{id}', summary: 'Get an import and its progress', operation: getImport }),
  endpoint({
    route: 'POST /imports/{id}/confirm',
    summary: 'Import a preview',
    operation: confirmImport,
    accepts: byId,
  }),
  endpoint({
    route: 'DELETE /imports/{id}',
    summary: 'Discard a preview',
    operation: discardImport,
    status: 204,
  }),
];
