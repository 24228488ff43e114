import type { KeyView } from '@/core/keys/key-view';

export function keyName(key: Pick<KeyView, 'name'>): string {
  return key.name ?? 'Unnamed key';
}

export function ownerOf(key: KeyView): { name: string; detail: string } {
  const tenant = key.tenant_name ?? 'All tenants';
  if (key.owner_name === null) return { name: 'Service key', detail: tenant };
  return { name: key.owner_name, detail: `${key.group_id ? 'Group' : 'User'} · ${tenant}` };
}
