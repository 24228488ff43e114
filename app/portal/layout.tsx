import { Bell, BookOpen, Coins, KeyRound, UserRound, UsersRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { KeyAreaProvider } from '@/components/keys/key-area';
import { AppShell } from '@/components/shell/app-shell';
import { AccentColor } from '@/components/shell/branding';
import type { NavPage } from '@/components/shell/navigation';
import { UserMenu } from '@/components/shell/user-menu';
import { sharedRuntime } from '@/core/runtime';
import { countUnread } from '@/core/workflows/notifications/count-unread';
import { signOutAction } from '../_operations/account-actions';
import { AS_OWNER } from '../_operations/action';
import { loadBranding } from '../_operations/branding';
import { load, requireUser } from '../_operations/load';
import { findOwnAction } from '../_palette/actions';
import {
  createKeyAction,
  getLifetimeCapAction,
  listRouteScopesAction,
  lookUpKeyAction,
  revokeKeyAction,
  rotateKeyAction,
  updateKeyAction,
} from './actions';
import { loadPortalOwners } from './load-portal-owners';

export { generateMetadata } from '../_operations/branding';

const actions = {
  create: createKeyAction,
  update: updateKeyAction,
  rotate: rotateKeyAction,
  revoke: revokeKeyAction,
  lookUp: lookUpKeyAction,
  getLifetimeCap: getLifetimeCapAction,
  listRouteScopes: listRouteScopesAction,
};

export default async function PortalLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { email, externalId, name, role } = await requireUser();
  const [{ team_name, accent_color, docs_url }, portalOwners, unread] = await Promise.all([
    loadBranding(),
    loadPortalOwners(),
    load(countUnread, {}, AS_OWNER),
  ]);
  const { publicUrl, gatewayUrl } = sharedRuntime().settings;
  const otherArea = role === 'customer' ? undefined : { href: '/dashboard', label: 'Dashboard' };
  const pages: (NavPage | false)[] = [
    { href: '/portal/keys', label: 'API Keys', icon: <KeyRound />, keywords: 'create rotate revoke quota' },
    portalOwners.some(({ group_id, credits }) => group_id === null && credits !== null) && {
      href: '/portal/credits',
      label: 'Credits',
      icon: <Coins />,
      keywords: 'balance ledger prepaid',
    },
    portalOwners.length > 1 && { href: '/portal/groups', label: 'Groups', icon: <UsersRound /> },
    { href: '/portal/notifications', label: 'Notifications', icon: <Bell />, unread },
    {
      href: '/portal/account',
      label: 'Account',
      icon: <UserRound />,
      keywords: 'password two-factor authentication 2fa totp',
    },
    docs_url !== null && { href: docs_url, label: 'Docs', icon: <BookOpen /> },
  ];
  return (
    <AppShell
      name={team_name}
      home="/portal/keys"
      navigation={[{ pages: pages.filter((page) => page !== false) }]}
      find={findOwnAction}
      userMenu={
        <UserMenu
          user={{ email, externalId, name }}
          detail={name && email}
          accountPath="/portal/account"
          otherArea={otherArea}
          endSession={signOutAction}
        />
      }
    >
      <AccentColor color={accent_color} />
      <KeyAreaProvider
        area={{
          as: 'owner',
          path: '/portal/keys',
          publicUrl,
          gatewayUrl,
          actions,
          portalOwners,
        }}
      >
        {children}
      </KeyAreaProvider>
    </AppShell>
  );
}
