const OUTAGE_CODES = new RegExp(
  [
    'E(CONNREFUSED|CONNRESET|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)',
    // Prisma: cannot connect, no connection in time, transaction expired or deadlocked, too many connections.
    'P10\\d\\d|P2024|P2028|P2034|P2037',
    // PostgreSQL: connection, rollback, resources, shutdown; idle in transaction, lock time-out, read-only.
    '(08|40|53|57)\\w{3}|25P03|55P03|25006',
  ]
    .map((codes) => `^(${codes})$`)
    .join('|'),
);

/** pg raises these with no code. */
const OUTAGE_MESSAGES = /Connection terminated|timeout exceeded when trying to connect|is not queryable/;

/** Whether the database failed, and not the code that called it. */
export function isOutage(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const { code, originalCode, message, cause, meta } = error as Record<string, unknown>;
  return (
    OUTAGE_CODES.test(String(code)) ||
    OUTAGE_CODES.test(String(originalCode)) ||
    OUTAGE_MESSAGES.test(String(message)) ||
    /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout)$/.test(
      String((error as { kind?: unknown }).kind),
    ) ||
    isOutage(cause) ||
    isOutage((meta as { driverAdapterError?: unknown } | undefined)?.driverAdapterError)
  );
}

/** A foreign key failed. Operations check their references first, so a concurrent change must have won. */
export function isMissingReference(error: unknown): boolean {
  return (error as { code?: unknown } | null)?.code === 'P2003';
}

/** For `.catch`: reports the violation of a unique index as `refusal`. */
export function whenDuplicate(refusal: Error): (error: unknown) => never {
  return (error) => {
    throw (error as { code?: unknown }).code === 'P2002' ? refusal : error;
  };
}
