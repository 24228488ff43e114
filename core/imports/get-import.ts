import { admins } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findImport } from './import-access';
import { importView, toImportView } from './import-view';

export const getImport = query({
  name: 'imports.get',
  input: byId,
  output: importView,
  access: admins,
  run: async (context, { id }) => toImportView(await findImport(context, id), context.now),
});
