import { signIn } from 'next-auth/react';
import type { ActionResult } from '@/components/forms/action';

/** Signs in through next-auth, which hands back an operation's refusal as its `error`. */
export async function startSession(
  credentials: object,
  provider = 'credentials',
): Promise<ActionResult<null>> {
  const response = await signIn(provider, { ...credentials, redirect: false, callbackUrl: '/' });
  if (response?.ok && !response.error) return { value: null };
  return { error: { code: 'UNAUTHORIZED', message: response?.error ?? 'Signing in failed. Try again.' } };
}

/** A full page load, so that nothing fetched for another user stays in memory. It never resolves. */
export function enter(path = '/'): Promise<void> {
  window.location.replace(path);
  return new Promise(() => undefined);
}
