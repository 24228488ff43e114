import { KeyRound } from 'lucide-react';
import { forbidden } from 'next/navigation';
import type { ReactNode } from 'react';
import { KeyAreaProvider } from '@/components/keys/key-area';
import { AppShell } from '@/components/shell/app-shell';
import { NavLink } from '@/components/shell/nav-link';
import { UserMenu } from '@/components/shell/user-menu';
import { sharedRuntime } from '@/core/runtime';
import { signOutAction } from '../_operations/account-actions';
import { requireUser } from '../_operations/load';
import { createKeyAction, lookUpKeyAction, revokeKeyAction, updateKeyAction } from './keys/actions';

const keyActions = {
  create: createKeyAction,
  update: updateKeyAction,
  revoke: revokeKeyAction,
  lookUp: lookUpKeyAction,
};

/** The check here only picks the frame. Each page and action is authorized by the operations it runs. */
export default async function DashboardLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { email, name, role } = await requireUser();
  if (role === 'customer') forbidden();
  return (
    <AppShell
      name="Keyward"
      home="/dashboard/keys"
      navigation={
        <NavLink href="/dashboard/keys" icon={<KeyRound />}>
          API Keys
        </NavLink>
      }
      userMenu={
        <UserMenu user={{ email, name, role }} accountPath="/dashboard/account" endSession={signOutAction} />
      }
    >
      <KeyAreaProvider
        path="/dashboard/keys"
        publicUrl={sharedRuntime().settings.publicUrl}
        actions={keyActions}
      >
        {children}
      </KeyAreaProvider>
    </AppShell>
  );
}
