import { z } from 'zod';
import { admins } from '../access/rules';
import { byId } from '../input/fields';
import { command } from '../operations/operation';
import { applyImport, IMPORT_TIMEOUT_MS } from './apply-import';
import { importView } from './import-view';
import { progressOf } from './progress';

/** Imports what a preview holds. Confirming it again changes nothing. */
export const confirmImport = command({
  name: 'imports.confirm',
  // The command line stops an import with `signal`.
  input: byId.extend({ signal: z.instanceof(AbortSignal).optional() }),
  output: importView,
  access: admins,
  audit: 'keys.imported',
  timeoutMs: IMPORT_TIMEOUT_MS,
  prepare: (context, { id, signal }) => Promise.resolve(progressOf(context, id, signal)),
  run: (context, { id }, progress) => applyImport(context, id, progress),
});
