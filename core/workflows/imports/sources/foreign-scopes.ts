import { isAdminScope, scope } from '@/core/checking/verification/scopes';
import type { ForeignRow } from './foreign-row';
import type { Source } from './source';

/** Drops the permissions that would mean more in Keyward than they did, and those that are not valid scopes. */
export function foreignScopes(permissions: unknown[], row: ForeignRow, source: Source): unknown[] {
  return permissions.filter((permission) => {
    const name = scope.safeParse(permission).data;
    if (name === undefined || (!source.hasWildcards && name !== '*' && name.endsWith('*'))) {
      row.lose(
        'unusable_permissions',
        'A permission has characters that a scope cannot have, or would become a wildcard. The key goes without it.',
      );
      return false;
    }
    if (source.hasManagementScopes || !(isAdminScope(name) || name === 'self')) return true;
    row.lose(
      'reserved_permissions',
      'A permission is named "admin", "verify" or "self", which would give access to Keyward itself. The key goes without it.',
    );
    return false;
  });
}
