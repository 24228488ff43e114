import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { BackToSignIn, EntryHeading } from '../entry-heading';
import { ReportForm } from './report-form';

export const metadata: Metadata = { title: 'Report a leaked key' };

export default function ReportLeakPage(): ReactNode {
  return (
    <>
      <EntryHeading title="Report a leaked key">
        Found one of our API keys where it should not be? A secret key is revoked at once, and its owner is
        told. You need no account.
      </EntryHeading>
      <ReportForm />
      <BackToSignIn />
    </>
  );
}
