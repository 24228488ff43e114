import { ADMINS, NOBODY } from '../outcomes';

export default async function rows({ home }) {
  return [
    ['tenants.getLifetimeCap', { tenant_id: home.id }, ADMINS, 'U YYYY YNN FFFFF FF'],
    ['tenants.updateKeyPolicy', { id: home.id, max_key_lifetime_days: 30 }, ADMINS, NOBODY],
  ];
}
