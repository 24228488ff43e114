import { z } from 'zod';
import { byId } from '@/core/base/input/fields';
import { admins } from '@/core/operations/access-rules';
import { command } from '@/core/operations/operation';
import { applyImport, IMPORT_TIMEOUT_MS } from './helpers/apply-import';
import { acceptLosses } from './helpers/import-schemas';
import { importView } from './helpers/import-view';
import { progressOf } from './helpers/progress';

/** Imports the keys in a preview. Confirming it again has no effect. */
export const confirmImport = command({
  name: 'imports.confirm',
  // The command line stops an import with `signal`.
  input: byId.extend({ accept_losses: acceptLosses, signal: z.instanceof(AbortSignal).optional() }),
  output: importView,
  access: admins,
  audit: 'keys.imported',
  timeoutMs: IMPORT_TIMEOUT_MS,
  prepare: (context, { id, signal }) => Promise.resolve(progressOf(context, id, signal)),
  run: (context, { id, accept_losses }, progress) => applyImport(context, id, progress, accept_losses),
});
