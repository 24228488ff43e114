import { isDeepStrictEqual } from 'node:util';
import { describeActor } from '../access/actor';
import type { WriteContext } from '../operations/operation';
import type { AuditAction, AuditEntry } from './audit-entry';

export async function recordAudit(
  context: WriteContext<unknown>,
  action: AuditAction,
  entry: AuditEntry,
): Promise<void> {
  const { before, after, target, actor = context.actor } = entry;
  const { id: actorId, name: actorName } = describeActor(actor);
  await context.db.auditEvent.create({
    data: {
      at: context.now,
      action,
      tenantId: entry.tenantId,
      actorType: actor.type,
      actorId,
      actorName,
      ip: context.ip,
      targetId: target.id,
      targetName: target.name,
      before: before && differing(before, after),
      after: after && differing(after, before),
    },
    select: { id: true },
  });
}

function differing(view: object, other: object = {}): object {
  const others = other as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(view).filter(([field, value]) => !isDeepStrictEqual(value, others[field])),
  );
}
