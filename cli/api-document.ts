import { addAbortSignal } from 'node:stream';
import type { Command } from 'commander';
import { isKeywardError, KeywardError } from '@/core/base/errors';
import { routeName } from '@/core/checking/routes/route';
import { changesInWords, termsInWords } from '@/core/resources/apis/helpers/route-words';
import { importDocument } from '@/core/resources/apis/import-document';
import type { DocumentImportView } from '@/core/resources/apis/openapi/import-schemas';
import { findApi } from './find';
import { openSource } from './import';
import { withSession } from './session';
import { table, withWarnings } from './table';

interface Flags {
  dryRun?: boolean;
  basePath?: string;
}

export function addDocumentCommand(apis: Command): void {
  apis
    .command('import')
    .description('replace an API’s routes with those of an OpenAPI 3 document')
    .argument('<id-or-slug>', 'the API')
    .argument('<file>', 'the document, in JSON or YAML; "-" for standard input')
    .option('--dry-run', 'show what would change, and change nothing')
    .option(
      '--base-path <path>',
      'what goes in front of the document’s paths, or "/" for nothing (default: from its servers)',
    )
    .action(async (typed: string, name: string, flags: Flags, command: Command) => {
      const { stream, size } = await openSource(name);
      await withSession(command, async (session) => {
        const result = await session
          .run(importDocument, {
            id: (await findApi(session, typed)).id,
            file: Object.assign(() => addAbortSignal(session.interrupted, stream), { size }),
            dry_run: flags.dryRun,
            base_path: flags.basePath,
          })
          .catch(withoutFileField);
        session.print(result, describe(result));
      });
    });
}

/** An error's field is printed as a flag, and the file is not one. */
function withoutFileField(error: unknown): never {
  if (!isKeywardError(error) || error.details?.[0]?.field !== 'file') throw error;
  throw new KeywardError(error.code, error.details[0].message);
}

function describe(result: DocumentImportView): string {
  const changes = table([
    ...result.added.map((route) => ['+', routeName(route), termsInWords(route)]),
    ...result.changed.map(({ before, after }) => [
      '~',
      routeName(after),
      `${termsInWords(after)} (was: ${termsInWords(before)})`,
    ]),
    ...result.removed.map((route) => ['-', routeName(route), termsInWords(route)]),
  ]);
  const totals = result.dry_run
    ? `Preview: ${changesInWords(result)} Nothing was changed.`
    : `Imported: ${changesInWords(result)}`;
  return withWarnings([changes, totals].filter(Boolean).join('\n\n'), result);
}
