import { forbidden } from 'next/navigation';
import type { ReactNode } from 'react';
import { KeyAreaProvider } from '@/components/keys/key-area';
import { AppShell } from '@/components/shell/app-shell';
import { UserMenu } from '@/components/shell/user-menu';
import { sharedRuntime } from '@/core/runtime';
import { countUnread } from '@/core/workflows/notifications/count-unread';
import { signOutAction } from '../_operations/account-actions';
import { load, requireUser } from '../_operations/load';
import { findAction } from '../_palette/actions';
import { listRouteScopesAction } from './apis/actions';
import {
  createKeyAction,
  lookUpKeyAction,
  revokeKeyAction,
  rotateKeyAction,
  updateKeyAction,
} from './keys/actions';
import { dashboardPages } from './pages';
import { listRolesAction } from './roles/actions';
import { getLifetimeCapAction } from './tenants/actions';

const actions = {
  create: createKeyAction,
  update: updateKeyAction,
  rotate: rotateKeyAction,
  revoke: revokeKeyAction,
  lookUp: lookUpKeyAction,
  getLifetimeCap: getLifetimeCapAction,
  listRouteScopes: listRouteScopesAction,
};

/** The role check here only selects the layout. Each page and action is authorized by the operations it runs. */
export default async function DashboardLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { email, name, role } = await requireUser();
  if (role === 'customer') forbidden();
  const isOperator = role === 'operator';
  const { publicUrl, gatewayUrl } = sharedRuntime().settings;
  return (
    <AppShell
      name="Keyward"
      home="/dashboard"
      navigation={dashboardPages(isOperator, await load(countUnread, {}))}
      find={findAction}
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
        area={{
          as: 'admin',
          path: '/dashboard/keys',
          publicUrl,
          gatewayUrl,
          actions,
          listRoles: listRolesAction,
        }}
      >
        {children}
      </KeyAreaProvider>
    </AppShell>
  );
}
