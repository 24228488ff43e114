import { z } from 'zod';
import { admins } from '../access/rules';
import { DAY } from '../clock';
import { paginate } from '../database/paginate';
import { id, queryInteger } from '../input/fields';
import { pageFields, pageOf } from '../input/paging';
import { query } from '../operations/operation';
import { visibleKeys } from './key-access';
import { withStatus } from './key-status';
import { keyRelations, type KeyRow, keyView, toKeyView } from './key-view';

/** Active keys whose last use, or whose creation if they were never used, is at least `days` ago. */
export const listDormantKeys = query({
  name: 'keys.listDormant',
  input: z.strictObject({ days: queryInteger(1, 365).default(90), tenant_id: id.optional(), ...pageFields }),
  output: pageOf(keyView),
  access: admins,
  run({ db, grant, now }, input) {
    const longAgo = { lte: new Date(now.getTime() - input.days * DAY) };
    const filters = [
      visibleKeys(grant),
      withStatus('active', now),
      { tenantId: input.tenant_id, OR: [{ lastUsedAt: longAgo }, { lastUsedAt: null, createdAt: longAgo }] },
    ];
    return paginate(
      input,
      ({ where, ...page }) =>
        db.apiKey.findMany({ ...page, where: { AND: [...filters, where] }, include: keyRelations }),
      (key: KeyRow) => toKeyView(key, now),
    );
  },
});
