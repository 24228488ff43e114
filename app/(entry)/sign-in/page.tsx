import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { currentUser } from '@/app/_auth/current-caller';
import { load, type SearchParams } from '@/app/_operations/load';
import { needsSetup } from '@/core/accounts/needs-setup';
import { EntryHeading } from '../entry-heading';
import { SignInForm } from './sign-in-form';

export const metadata: Metadata = { title: 'Sign in' };

export default async function SignInPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { next } = await searchParams;
  const destination = typeof next === 'string' && /^\/(dashboard|portal)(\/[\w-]+)*$/.test(next) ? next : '/';
  if (await currentUser()) redirect(destination);

  if (await load(needsSetup)) {
    return (
      <EntryHeading title="Almost there">
        Keyward has no operator yet. Open the one-time link in the terminal where it was started, or run{' '}
        <code className="text-[13px] text-ink">keyward users create --role operator</code>.
      </EntryHeading>
    );
  }
  return (
    <>
      <EntryHeading title="Sign in" />
      <SignInForm destination={destination} />
    </>
  );
}
