import { admins } from '@/core/operations/access-rules';
import { command } from '@/core/operations/operation';
import { applyImport, IMPORT_TIMEOUT_MS } from './helpers/apply-import';
import { importKeysInput } from './helpers/import-schemas';
import { badRows, importView, reportOf, toImportView } from './helpers/import-view';
import { unacceptedLosses } from './helpers/losses';
import { progressOf } from './helpers/progress';
import { stageFile } from './helpers/stage-file';

/** Imports a file of keys or, with `dry_run`, creates a preview of the import. */
export const importKeys = command({
  name: 'imports.create',
  input: importKeysInput,
  output: importView,
  access: admins,
  audit: 'keys.imported',
  timeoutMs: IMPORT_TIMEOUT_MS,
  async prepare(context, input) {
    const record = await stageFile(context, input);
    if (record.status === 'invalid' && !input.dry_run) throw badRows(reportOf(record));
    const refusal = !input.dry_run && unacceptedLosses(reportOf(record).losses);
    if (refusal) {
      await context.db.import.deleteMany({ where: { id: record.id } });
      throw refusal;
    }
    return { record, progress: progressOf(context, record.id) };
  },
  async run(context, { dry_run }, { record, progress }) {
    if (dry_run) return { result: toImportView(record, context.now), audit: null, stale: [], events: [] };
    return applyImport(context, record.id, progress);
  },
});
