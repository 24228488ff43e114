import { asArray, endpoint, type Section } from '@/app/_rest/endpoint';
import { byId } from '@/core/base/input/fields';
import { confirmImport } from '@/core/workflows/imports/confirm-import';
import { discardImport } from '@/core/workflows/imports/discard-import';
import { getImport } from '@/core/workflows/imports/get-import';
import { acceptLosses } from '@/core/workflows/imports/helpers/import-schemas';
import { importView } from '@/core/workflows/imports/helpers/import-view';
import { importKeys } from '@/core/workflows/imports/import-keys';
import { listImports } from '@/core/workflows/imports/list-imports';

export const imports: Section = {
  title: 'Imports',
  description: 'Import keys that are already in use in another system.',
  endpoints: [
    endpoint({
      route: 'POST /imports',
      name: 'importKeys',
      summary: 'Import a file of keys, or preview the import',
      operation: importKeys,
      status: 201,
      uploads: ['text/csv', 'application/json', 'application/x-ndjson', 'application/gzip'],
    }),
    endpoint({
      route: 'GET /imports',
      name: 'listImports',
      summary: 'List imports',
      operation: listImports,
      ...asArray(importView),
    }),
    endpoint({
      route: 'GET /imports/{id}',
      name: 'getImport',
      summary: 'Get an import and its progress',
      operation: getImport,
    }),
    endpoint({
      route: 'POST /imports/{id}/confirm',
      name: 'confirmImport',
      summary: 'Confirm a previewed import',
      operation: confirmImport,
      accepts: byId.extend({ accept_losses: acceptLosses }),
    }),
    endpoint({
      route: 'DELETE /imports/{id}',
      name: 'discardImport',
      summary: 'Discard a preview',
      operation: discardImport,
      status: 204,
    }),
  ],
};
