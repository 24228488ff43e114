import { forbidden } from 'next/navigation';
import type { ReactNode } from 'react';
import { KeyAreaProvider } from '@/components/keys/key-area';
import { AppShell } from '@/components/shell/app-shell';
import { UserMenu } from '@/components/shell/user-menu';
import { countUnread } from '@/core/notifications/count-unread';
import { sharedRuntime } from '@/core/runtime';
import { signOutAction } from '../_operations/account-actions';
import { load, requireUser } from '../_operations/load';
import {
  createKeyAction,
  lookUpKeyAction,
  revokeKeyAction,
  rotateKeyAction,
  updateKeyAction,
} from './keys/actions';
import { Navigation } from './navigation';
import { listRolesAction } from './roles/actions';
import { getLifetimeCapAction } from './tenants/actions';

const actions = {
  create: createKeyAction,
  update: updateKeyAction,
  rotate: rotateKeyAction,
  revoke: revokeKeyAction,
  lookUp: lookUpKeyAction,
  getLifetimeCap: getLifetimeCapAction,
};

/** The check here only picks the frame. Each page and action is authorized by the operations it runs. */
export default async function DashboardLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { email, name, role } = await requireUser();
  if (role === 'customer') forbidden();
  const isOperator = role === 'operator';
  const { publicUrl } = sharedRuntime().settings;
  return (
    <AppShell
      name="Keyward"
      home="/dashboard"
      navigation={<Navigation isOperator={isOperator} unread={await load(countUnread)} />}
      userMenu={
        <UserMenu
          user={{ email, name }}
          detail={isOperator ? 'Operator' : 'Admin'}
          accountPath="/dashboard/account"
          otherArea={{ href: '/portal/keys', label: 'Customer portal' }}
          endSession={signOutAction}
        />
      }
    >
      <KeyAreaProvider
        area={{ as: 'admin', path: '/dashboard/keys', publicUrl, actions, listRoles: listRolesAction }}
      >
        {children}
      </KeyAreaProvider>
    </AppShell>
  );
}
