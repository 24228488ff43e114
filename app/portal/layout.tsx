import { Bell, BookOpen, KeyRound, UserRound, UsersRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { KeyAreaProvider } from '@/components/keys/key-area';
import { UnreadCount } from '@/components/notifications/unread-count';
import { AppShell } from '@/components/shell/app-shell';
import { AccentColor } from '@/components/shell/branding';
import { NavLink } from '@/components/shell/nav-link';
import { UserMenu } from '@/components/shell/user-menu';
import { countUnread } from '@/core/notifications/count-unread';
import { sharedRuntime } from '@/core/runtime';
import { signOutAction } from '../_operations/account-actions';
import { AS_OWNER } from '../_operations/action';
import { loadBranding } from '../_operations/branding';
import { load, requireUser } from '../_operations/load';
import {
  createKeyAction,
  getLifetimeCapAction,
  lookUpKeyAction,
  revokeKeyAction,
  rotateKeyAction,
  updateKeyAction,
} from './actions';
import { loadHoldings } from './load-holdings';

export { generateMetadata } from '../_operations/branding';

const actions = {
  create: createKeyAction,
  update: updateKeyAction,
  rotate: rotateKeyAction,
  revoke: revokeKeyAction,
  lookUp: lookUpKeyAction,
  getLifetimeCap: getLifetimeCapAction,
};

export default async function PortalLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { email, name, role } = await requireUser();
  const [{ team_name, accent_color, docs_url }, holdings, unread] = await Promise.all([
    loadBranding(),
    loadHoldings(),
    load(countUnread, {}, AS_OWNER),
  ]);
  const otherArea = role === 'customer' ? undefined : { href: '/dashboard', label: 'Dashboard' };
  return (
    <AppShell
      name={team_name}
      home="/portal/keys"
      navigation={
        <>
          <NavLink href="/portal/keys" icon={<KeyRound />}>
            API Keys
          </NavLink>
          {holdings.length > 1 && (
            <NavLink href="/portal/groups" icon={<UsersRound />}>
              Groups
            </NavLink>
          )}
          <NavLink href="/portal/notifications" icon={<Bell />}>
            Notifications
            <UnreadCount count={unread} />
          </NavLink>
          <NavLink href="/portal/account" icon={<UserRound />}>
            Account
          </NavLink>
          {docs_url && (
            <NavLink href={docs_url} icon={<BookOpen />}>
              Docs
            </NavLink>
          )}
        </>
      }
      userMenu={
        <UserMenu
          user={{ email, name }}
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
          publicUrl: sharedRuntime().settings.publicUrl,
          actions,
          holdings,
        }}
      >
        {children}
      </KeyAreaProvider>
    </AppShell>
  );
}
