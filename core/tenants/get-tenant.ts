import { admins } from '../access/rules';
import { byId } from '../input/fields';
import { query } from '../operations/operation';
import { findTenant } from './find-tenant';
import { tenantView, toTenantView } from './tenant-view';

export const getTenant = query({
  name: 'tenants.get',
  input: byId,
  output: tenantView,
  access: admins,
  run: async (context, { id }) => toTenantView(await findTenant(context, id)),
});
