import { randomBytes } from 'node:crypto';
import { operators } from '../access/rules';
import { whenDuplicate } from '../database/failures';
import type { Reader } from '../database/types';
import { fieldError } from '../errors';
import { command } from '../operations/operation';
import { createTenantInput } from './tenant-schemas';
import { aboutTenant, tenantView, toTenantView } from './tenant-view';

export const createTenant = command({
  name: 'tenants.create',
  input: createTenantInput,
  output: tenantView,
  access: operators,
  audit: 'tenant.created',
  async run({ db, now }, input) {
    const slug = input.slug ?? (await freeSlugFor(db, input.name));
    const tenant = await db.tenant
      .create({ data: { name: input.name, slug, createdAt: now } })
      .catch(whenDuplicate(fieldError('CONFLICT', 'slug', `Another tenant has the slug "${slug}".`)));
    const view = toTenantView(tenant);
    return { result: view, audit: { ...aboutTenant(tenant), after: view }, stale: [] };
  },
});

async function freeSlugFor(db: Reader, name: string): Promise<string> {
  const words = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .slice(0, 50)
    .match(/[a-z0-9]+/g);
  const slug = words?.join('-');
  if (slug && !(await db.tenant.findFirst({ where: { slug, status: { not: 'deleted' } } }))) return slug;
  return `${slug ?? 'tenant'}-${randomBytes(3).toString('hex')}`;
}
