import { RESTRICTION_NAMES } from '@/core/checking/verification/restrictions';
import type { SettingName } from '@/core/resources/keys/helpers/key-schemas';
import type { KeyView } from '@/core/resources/keys/helpers/key-view';
import { listKeys } from '@/core/resources/keys/list-keys';
import { type Columns, timeCell } from './helpers/csv';
import { exportList } from './helpers/export-list';

/** The columns of each setting. A new setting does not compile until it is here. */
const SETTINGS = {
  name: { name: (key) => key.name },
  description: { description: (key) => key.description },
  scopes: {
    // An import reads a blank cell as "*".
    scopes: (key) => key.effective_scopes.join(' ') || (key.actions ? null : '[]'),
    actions: (key) => key.actions?.join(' '),
    indexes: (key) => key.indexes?.join(' '),
  },
  role_id: { role_name: (key) => key.role_name },
  rate_limit_max: { rate_limit_max: (key) => key.rate_limit_max },
  rate_limit_window: {
    rate_limit_window: (key) => (key.rate_limit_max === null ? null : key.rate_limit_window),
  },
  rate_limit_watch_only: {},
  budget: { budget_limit: (key) => key.budget?.limit, budget_period: (key) => key.budget?.period },
  paused: { paused: (key) => key.paused },
  restrictions: Object.fromEntries(
    RESTRICTION_NAMES.map((name) => [`allowed_${name}`, (key: KeyView) => key.restrictions[name].join(' ')]),
  ),
  expires_at: { expires_at_utc: (key) => timeCell(key.expires_at) },
  metadata: { metadata: (key) => (Object.keys(key.metadata).length > 0 ? key.metadata : null) },
} satisfies Record<SettingName, Columns<KeyView>>;

export const exportKeys = exportList({
  name: 'exports.keys',
  file: 'keys',
  list: listKeys,
  columns: {
    ...SETTINGS.name,
    key_prefix: (key) => key.key_prefix,
    status: (key) => key.status,
    suspended: (key) => key.suspended,
    owner_name: (key) => key.owner_name,
    tenant_name: (key) => key.tenant_name,
    ...SETTINGS.description,
    ...SETTINGS.scopes,
    ...SETTINGS.role_id,
    ...SETTINGS.rate_limit_max,
    ...SETTINGS.rate_limit_window,
    ...SETTINGS.restrictions,
    created_by_name: (key) => key.created_by_name,
    created_at_utc: (key) => timeCell(key.created_at),
    last_used_at_utc: (key) => timeCell(key.last_used_at),
    ...SETTINGS.expires_at,
    revoked_at_utc: (key) => timeCell(key.revoked_at),
    revoked_reason: (key) => key.revoked_reason,
    ...SETTINGS.metadata,
    id: (key) => key.id,
    tenant_id: (key) => key.tenant_id,
    user_id: (key) => key.user_id,
    group_id: (key) => key.group_id,
    external_id: (key) => key.external_id,
    // The columns above keep their released order. The columns of a new setting come last.
    ...Object.fromEntries(
      Object.values<Columns<KeyView>>(SETTINGS).flatMap((columns) => Object.entries(columns)),
    ),
  },
});
