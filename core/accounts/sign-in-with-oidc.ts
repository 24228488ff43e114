import { z } from 'zod';
import { system } from '../access/rules';
import { recordAudit } from '../audit/record-audit';
import { lockRow } from '../database/row-locks';
import { NOT_DELETED } from '../database/search';
import { KeywardError } from '../errors';
import { email } from '../input/fields';
import { command, type WriteContext } from '../operations/operation';
import { readPortalSettings } from '../portal/portal-settings';
import { insertUser } from '../users/insert-user';
import { aboutUser, toUserView } from '../users/user-view';
import { startedSession, startSession } from './sessions';

const claims = z.strictObject({
  issuer: z.string(),
  subject: z.string().min(1).max(255),
  email: email.optional().catch(undefined),
  // Amazon Cognito, among others, sends this claim as text.
  email_verified: z
    .unknown()
    .optional()
    .transform((claim) => claim === true || claim === 'true'),
  name: z.string().trim().max(100).optional().catch(undefined),
});

/** Signs in someone whom the OpenID Connect provider has identified. */
export const signInWithOidc = command({
  name: 'accounts.signInWithOidc',
  input: claims,
  output: startedSession,
  access: system,
  audit: 'user.signed_in',
  async run(context, input) {
    const { db } = context;
    const known = await db.oidcIdentity.findFirst({
      where: { issuer: input.issuer, subject: input.subject },
    });
    const id = known?.userId ?? (await linkIdentity(context, input));
    await lockRow(db, 'user', id);
    return startSession(context, await db.user.findUniqueOrThrow({ where: { id } }), 'oidc');
  },
});

/** Some providers let anyone claim any address, so only a verified one leads to an account. */
async function linkIdentity(context: WriteContext<unknown>, input: z.output<typeof claims>): Promise<string> {
  const { db, now } = context;
  const { issuer, subject, email, name } = input;
  if (!email || !input.email_verified) {
    throw new KeywardError('UNAUTHORIZED', 'The provider has not verified this email address.');
  }
  let user = await db.user.findFirst({ where: { email, ...NOT_DELETED } });
  if (!user) {
    if (!(await readPortalSettings(db)).allow_sign_up)
      throw new KeywardError('NOT_FOUND', 'No account has this address.');
    const created = await insertUser(db, { email, name, createdAt: now });
    await recordAudit(context, 'user.signed_up', { ...aboutUser(created), after: toUserView(created) });
    user = created;
  }
  await db.oidcIdentity.createMany({ data: { issuer, subject, userId: user.id }, skipDuplicates: true });
  await recordAudit(context, 'user.identity_linked', { ...aboutUser(user), after: { issuer, subject } });
  return user.id;
}
