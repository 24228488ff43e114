import { z } from 'zod';
import { byId, timestamp } from '@/core/base/input/fields';
import { operators } from '@/core/operations/access-rules';
import { query } from '@/core/operations/operation';

/** Says which OpenAPI document an API has, if any, without loading its megabytes. */
export const getDocumentSummary = query({
  name: 'apis.getDocumentSummary',
  input: byId,
  output: z
    .object({ title: z.string().nullable(), version: z.string().nullable(), imported_at: timestamp })
    .nullable(),
  access: operators,
  async run({ db }, { id }) {
    const stored = await db.apiDocument.findUnique({
      where: { apiId: id },
      select: { title: true, version: true, importedAt: true },
    });
    return (
      stored && { title: stored.title, version: stored.version, imported_at: stored.importedAt.toISOString() }
    );
  },
});
