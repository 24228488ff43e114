import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { changePasswordAction } from '@/app/_operations/account-actions';
import { requireUser } from '@/app/_operations/load';
import { ChangePasswordCard } from '@/components/account/change-password-card';
import { PageHeader } from '@/components/ui/page-header';

export const metadata: Metadata = { title: 'Your account' };

export default async function AccountPage(): Promise<ReactNode> {
  const user = await requireUser();
  return (
    <div className="max-w-xl">
      <PageHeader title="Your account" description={user.email} />
      <ChangePasswordCard action={changePasswordAction} />
    </div>
  );
}
