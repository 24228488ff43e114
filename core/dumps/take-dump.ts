import { operators } from '../access/rules';
import { nothing } from '../input/fields';
import { download } from '../input/files';
import { command } from '../operations/operation';
import { dumpName } from './dump-name';

/** The archive is made as it is read, which is after its audit event has been committed. */
export const takeDump = command({
  name: 'dumps.take',
  input: nothing,
  output: download,
  access: operators,
  audit: 'dump.taken',
  prepare: ({ usage }) => usage.flush(),
  run({ dumps, now }) {
    const name = dumpName('dump', now);
    return Promise.resolve({
      result: { name, body: dumps.write(now) },
      audit: { tenantId: null, target: { id: null, name } },
      stale: [],
    });
  },
});
