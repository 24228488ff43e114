import type { AuditAction, AuditEntry } from '../audit/audit-entry';
import type { WriteContext } from '../operations/operation';

export function announceChange(
  context: WriteContext<unknown>,
  action: AuditAction,
  entry: AuditEntry,
): Promise<unknown> {
  return Promise.resolve([context, action, entry]);
}
