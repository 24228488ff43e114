import { ADMINS, ADMINS_LIST, NOBODY } from '../outcomes';

export default async function rows(world) {
  const { key } = world;
  const { id } = key;
  return [
    ['usage.daily', { key_ids: [id] }, ADMINS_LIST, 'U YY-- --- FFFFF FF', id],
    ['usage.hourly', { key_id: id }, ADMINS, NOBODY],
  ];
}
