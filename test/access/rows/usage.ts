import { ADMINS, ADMINS_LIST, ANY_ADMIN, MEMBERS, NOBODY, OWNER, OWNER_LIST } from '../expectations';

export default async function rows(world) {
  const { node, key, groupKey, home } = world;
  const { id } = key;
  await node.check(key, { ip: '192.0.2.77' });
  const sample = { api: 'counted', route: null, status: 200, refused: false, latencyMs: 1, units: 1 };
  node.runtime.usage.apis.record({ ...sample, tenantId: home.id, ownerId: key.user_id }, node.clock.now());
  await node.runtime.usage.flush();
  const ofKey = { key_id: id };
  const ofTenant = { tenant_id: home.id };
  return [
    ['usage.daily', { key_ids: [id] }, ADMINS_LIST, OWNER_LIST, id],
    ['usage.hourly', ofKey, ADMINS, NOBODY],
    ['usage.summary', ofKey, ADMINS, OWNER],
    ['usage.summary', ofTenant, ADMINS, NOBODY],
    ['usage.overview', ofTenant, ADMINS, NOBODY],
    ['usage.overview', {}, ADMINS_LIST, NOBODY, id],
    ['usage.listByOwner', ofTenant, ADMINS, NOBODY, key.user_id],
    ['usage.listByOwner', {}, ADMINS_LIST, NOBODY, key.user_id],
    ['usage.listByOwner', { user_id: key.user_id }, ADMINS_LIST, NOBODY, key.user_id],
    ['usage.listByApi', ofTenant, ADMINS, NOBODY, 'counted'],
    ['usage.listByApi', {}, ADMINS_LIST, NOBODY, 'counted'],
    ['usage.listBusiestOwners', { api: 'counted', ...ofTenant }, ADMINS, NOBODY, key.user_id],
    ['usage.listBusiestOwners', { api: 'counted' }, ADMINS_LIST, NOBODY, key.user_id],
    ['usage.listRequests', ofKey, ADMINS, OWNER, '192.0.2.77'],
    ['usage.listRequests', { key_id: groupKey.id }, ADMINS, MEMBERS],
    ['usage.listRequests', ofTenant, ADMINS, NOBODY, '192.0.2.77'],
    ['usage.listRequests', {}, ADMINS_LIST, NOBODY, '192.0.2.77'],
    ['usage.listAddresses', { id }, ADMINS, OWNER, '192.0.2.77'],
    ['usage.grace', { id }, ADMINS, OWNER],
    ['audit.list', { target_id: id }, ADMINS_LIST, NOBODY, id],
    ['audit.list', { ...ofTenant, target_id: id }, ADMINS_LIST, NOBODY, id],
    ['exports.auditEvents', {}, ANY_ADMIN, NOBODY],
    ['exports.keys', {}, ANY_ADMIN, NOBODY],
    ['exports.ownerUsage', ofTenant, ADMINS, NOBODY],
    ['exports.requests', ofKey, ADMINS, NOBODY],
    ['exports.usage', ofKey, ADMINS, NOBODY],
    ['exports.usage', ofTenant, ADMINS, NOBODY],
  ];
}
