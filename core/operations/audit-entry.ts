import type { Actor } from './actor';

/** Programs filter the audit trail by these names, so a released one never changes. */
export type AuditAction =
  | 'api.created'
  | 'api.deleted'
  | 'api.document_deleted'
  | 'api.document_imported'
  | 'api.updated'
  | 'credits.granted'
  | 'credits.withdrawn'
  | 'dump.taken'
  | 'group.created'
  | 'group.deleted'
  | 'group.member_added'
  | 'group.member_removed'
  | 'group.member_updated'
  | 'group.updated'
  | 'import.discarded'
  | 'import.refused'
  | 'instance.set_up'
  | 'instance.setup_link_issued'
  | 'key.created'
  | 'key.deleted'
  | 'key.found_in_import'
  | 'key.leak_reported'
  | 'key.revoked'
  | 'key.rotated'
  | 'key.updated'
  | 'keys.dormancy_warned'
  | 'keys.imported'
  | 'keys.narrowed'
  | 'keys.revoked'
  | 'master_key.changed'
  | 'notice.read'
  | 'plan.created'
  | 'plan.deleted'
  | 'plan.updated'
  | 'role.created'
  | 'role.deleted'
  | 'role.updated'
  | 'settings.updated'
  | 'tenant.created'
  | 'tenant.deleted'
  | 'tenant.updated'
  | 'user.created'
  | 'user.deleted'
  | 'user.identity_linked'
  | 'user.password_changed'
  | 'user.password_link_issued'
  | 'user.password_reset_requested'
  | 'user.password_set'
  | 'user.portal_link_issued'
  | 'user.second_factor_begun'
  | 'user.second_factor_disabled'
  | 'user.second_factor_enabled'
  | 'user.second_factor_passed'
  | 'user.sign_in_failed'
  | 'user.sign_up_requested'
  | 'user.signed_in'
  | 'user.signed_out'
  | 'user.signed_up'
  | 'user.updated'
  | 'webhook.created'
  | 'webhook.deleted'
  | 'webhook.resent'
  | 'webhook.secret_rotated'
  | 'webhook.tested'
  | 'webhook.updated';

export interface AuditEntry {
  /** The tenant whose admins may see the event. If null, only operators see it. */
  tenantId: string | null;
  target: { id: string | null; name: string | null };
  /**
   * Pass views and never database rows, because a view contains no hash or secret. If both `before` and
   * `after` are given, only their differences are stored.
   */
  before?: object;
  after?: object;
  /** Who acted, when the operation itself found that out, as signing in does. */
  actor?: Actor;
  /** Replaces the command's usual action, when its input decides what kind of change it makes. */
  action?: AuditAction;
}
