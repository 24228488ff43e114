import type { AuthOptions } from 'next-auth';
import Credentials from 'next-auth/providers/credentials';
import { SESSION_LIFETIME_MS } from '@/core/accounts/sessions';
import { signIn } from '@/core/accounts/sign-in';
import { signOut } from '@/core/accounts/sign-out';
import { execute } from '@/core/operations/execute';
import { sharedRuntime } from '@/core/runtime';
import { currentCaller, currentUser } from './current-caller';
import { cookieFor } from './session-cookie';

/** next-auth carries the cookie and guards against CSRF. Its user "id" is the token of a Keyward session. */
export function authOptions(): AuthOptions {
  const runtime = sharedRuntime();
  const { settings, log } = runtime;
  return {
    secret: settings.secret,
    session: { strategy: 'jwt', maxAge: SESSION_LIFETIME_MS / 1000 },
    pages: { signIn: '/sign-in', error: '/sign-in' },
    cookies: {
      sessionToken: cookieFor(settings, 'session'),
      csrfToken: cookieFor(settings, 'csrf'),
      callbackUrl: cookieFor(settings, 'callback'),
    },
    providers: [
      Credentials({
        credentials: { email: {}, password: {} },
        async authorize(given) {
          const input = { email: given?.email, password: given?.password };
          return { id: (await execute(runtime, await currentCaller(), signIn, input)).token };
        },
      }),
    ],
    callbacks: {
      async session({ session }) {
        const user = await currentUser();
        return user
          ? { expires: session.expires, user: { email: user.email, name: user.name } }
          : ({} as typeof session);
      },
    },
    events: {
      async signOut() {
        if (await currentUser()) await execute(runtime, await currentCaller(), signOut, {});
      },
    },
    logger: {
      error: (code, cause) =>
        log.warn({ code, cause: 'message' in cause ? cause.message : undefined }, 'next-auth failed'),
      warn: (code) => log.debug({ code }, 'next-auth warned'),
      debug: () => undefined,
    },
  };
}
