import { z } from 'zod';
import { notFound } from '@/core/base/errors';
import { byId } from '@/core/base/input/fields';
import { operators } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';
import { findApi } from './helpers/api-columns';
import type { JsonObject } from './openapi/document';

export const getDocument = query({
  name: 'apis.getDocument',
  input: byId,
  output: z.record(z.string(), z.unknown()).describe('The OpenAPI document.'),
  access: operators,
  async run(context, { id }) {
    await findApi(context, id);
    const stored = await context.db.apiDocument.findUnique({
      where: { apiId: id },
      select: { content: true },
    });
    if (!stored) throw notFound('OpenAPI document');
    return JSON.parse(stored.content) as JsonObject;
  },
});
