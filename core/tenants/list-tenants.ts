import { z } from 'zod';
import { admins } from '../access/rules';
import { paginate } from '../database/paginate';
import { containing } from '../database/search';
import { slug } from '../input/fields';
import { pageFields, pageOf, searchField } from '../input/paging';
import { query } from '../operations/operation';
import { visibleTenants } from './find-tenant';
import { tenantRelations, tenantView, toTenantView } from './tenant-view';

/** Oldest first, so the default tenant leads. */
export const listTenants = query({
  name: 'tenants.list',
  input: z.strictObject({ search: searchField, slug: slug.optional(), ...pageFields }),
  output: pageOf(tenantView),
  access: admins,
  run({ db, grant }, input) {
    const text = containing(input.search ?? '');
    const filters = [visibleTenants(grant), { slug: input.slug, OR: [{ name: text }, { slug: text }] }];
    return paginate(
      input,
      ({ where, ...page }) =>
        db.tenant.findMany({ ...page, where: { AND: [...filters, where] }, include: tenantRelations }),
      toTenantView,
      { direction: 'asc' },
    );
  },
});
