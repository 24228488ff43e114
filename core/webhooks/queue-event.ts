import type { Prisma, Reader, Transaction } from '../database/types';
import type { EventType, TEST_EVENT } from './event-types';

export async function subscribersTo(db: Reader, type: EventType): Promise<string[]> {
  const webhooks = await db.webhook.findMany({
    where: { enabled: true, OR: [{ eventTypes: { isEmpty: true } }, { eventTypes: { has: type } }] },
    select: { id: true },
  });
  return webhooks.map(({ id }) => id);
}

/** Puts an event in these webhooks' outboxes, in the caller's transaction, and returns its id. */
export async function queueEvent(
  { db, now }: { db: Transaction; now: Date },
  webhookIds: string[],
  type: EventType | typeof TEST_EVENT,
  data: object,
): Promise<string> {
  const [{ id }] = await db.$queryRaw<[{ id: string }]>`
    INSERT INTO events (id, type, data, created_at)
    VALUES (uuid_v7(), ${type}, ${JSON.stringify(data)}::json, ${now}) RETURNING id`;
  await db.webhookDelivery.createMany({
    data: webhookIds.map((webhookId) => ({ id, webhookId, createdAt: now, dueAt: now })),
  });
  return id;
}

/** Makes deliveries due now, with a full round of retries, and says how many. */
export async function requeue(
  { db, now }: { db: Transaction; now: Date },
  where: Prisma.WebhookDeliveryWhereInput,
): Promise<number> {
  const { count } = await db.webhookDelivery.updateMany({
    where,
    data: { status: 'pending', dueAt: now, tries: 0 },
  });
  return count;
}
