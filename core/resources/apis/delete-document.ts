import { z } from 'zod';
import { notFound } from '@/core/base/errors';
import { byId } from '@/core/base/input/fields';
import { operators } from '@/core/operations/access-rules';
import { command } from '@/core/operations/operation';
import { aboutApi } from './helpers/api-audit';
import { findApi, lockApis } from './helpers/api-columns';

/** The routes stay, so that deleting a document never changes who may call the API. */
export const deleteDocument = command({
  name: 'apis.deleteDocument',
  input: byId,
  output: z.null(),
  access: operators,
  audit: 'api.document_deleted',
  async run(context, { id }) {
    await lockApis(context);
    const api = await findApi(context, id);
    const where = { apiId: id };
    const document = await context.db.apiDocument.findUnique({
      where,
      select: { title: true, version: true },
    });
    if (!document) throw notFound('OpenAPI document');
    await context.db.apiDocument.deleteMany({ where });
    return { result: null, audit: { ...aboutApi(api), before: { document } }, stale: [] };
  },
});
