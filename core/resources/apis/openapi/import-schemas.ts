import { z } from 'zod';
import { id, queryBoolean } from '@/core/base/input/fields';
import { upload } from '@/core/base/input/files';
import { routeChanges } from '../helpers/route-changes';
import { routePath, routeView } from '../helpers/route-schemas';

export const importDocumentInput = z.strictObject({
  id,
  file: upload,
  dry_run: queryBoolean.default(false).describe('Shows what would change, and changes nothing.'),
  base_path: routePath
    .refine((path) => !path.endsWith('*'), 'A base path cannot end in "*".')
    .transform((path) => (path === '/' ? '' : path))
    .optional()
    .describe(
      'What goes in front of each of the document’s paths to make a route, or "/" for nothing. By default, this is worked out from the document’s `servers`, the upstream URL and the mount path.',
    ),
});

export const documentImportView = z
  .object({
    dry_run: z.boolean().describe('If true, this is a preview, and nothing was changed.'),
    title: z.string().nullable().describe('The document’s `info.title`.'),
    version: z.string().nullable().describe('The document’s `info.version`.'),
    ...routeChanges.shape,
    warnings: z
      .array(z.string())
      .describe(
        'What to check. The first are about routes that become public, cheaper or open to more keys.',
      ),
    routes: z.array(routeView).describe('All of the API’s routes after the import.'),
  })
  .meta({ id: 'OpenApiImport' });

export type DocumentImportView = z.output<typeof documentImportView>;
