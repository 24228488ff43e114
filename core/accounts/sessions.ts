import { z } from 'zod';
import type { UserActor } from '../access/actor';
import { DAY } from '../clock';
import type { Prisma, User } from '../database/types';
import { forbidden } from '../errors';
import type { Outcome, WriteContext } from '../operations/operation';
import { publicError } from '../public-error';
import type { Runtime } from '../runtime';
import { randomToken, sha256 } from '../tokens';
import { aboutUser } from '../users/user-view';

export const SESSION_LIFETIME_MS = 7 * DAY;

/** An operator outlasts the suspension of their own tenant, or nobody could lift it. */
const maySignIn = {
  status: 'active',
  OR: [{ role: 'operator' }, { tenant: { status: 'active' } }],
} satisfies Prisma.UserWhereInput;

export const startedSession = z.object({ token: z.string() });

/** Signs in a user who has proved who they are. Lock their row first, so that a reset cannot slip between. */
export async function startSession(
  { db, now }: WriteContext<unknown>,
  user: User,
  method: 'password',
): Promise<Outcome<z.output<typeof startedSession>>> {
  if ((await db.user.count({ where: { id: user.id, ...maySignIn } })) === 0) {
    throw forbidden('This account is suspended.');
  }
  const token = randomToken();
  const expiresAt = new Date(now.getTime() + SESSION_LIFETIME_MS);
  const session = await db.session.create({
    data: { tokenHash: sha256(token), userId: user.id, method, createdAt: now, expiresAt },
  });
  return {
    result: { token },
    audit: { ...aboutUser(user), actor: toActor(user, session), after: { method } },
    stale: [],
  };
}

/** Read from the database on every request, so that ending a session or suspending its user holds at once. */
export async function authenticateSession(
  { db, clock, log }: Runtime,
  token: string,
): Promise<UserActor | null> {
  try {
    const session = await db.session.findFirst({
      where: { tokenHash: sha256(token), expiresAt: { gt: new Date(clock.now()) }, user: maySignIn },
      include: { user: true },
    });
    return session && toActor(session.user, session);
  } catch (error) {
    throw publicError(error, log);
  }
}

function toActor({ id, tenantId, email, name, role }: User, session: { id: string }): UserActor {
  return { type: 'user', id, tenantId, email, name, role, sessionId: session.id };
}
