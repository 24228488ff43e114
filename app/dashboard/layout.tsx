import {
  BookOpen,
  Building2,
  FlaskConical,
  Gauge,
  KeyRound,
  Network,
  Settings,
  ShieldCheck,
  UserRound,
  UsersRound,
} from 'lucide-react';
import { forbidden } from 'next/navigation';
import type { ReactNode } from 'react';
import { KeyAreaProvider } from '@/components/keys/key-area';
import { AppShell } from '@/components/shell/app-shell';
import { NavLink } from '@/components/shell/nav-link';
import { UserMenu } from '@/components/shell/user-menu';
import { sharedRuntime } from '@/core/runtime';
import { signOutAction } from '../_operations/account-actions';
import { requireUser } from '../_operations/load';
import {
  createKeyAction,
  lookUpKeyAction,
  revokeKeyAction,
  rotateKeyAction,
  updateKeyAction,
} from './keys/actions';
import { listRolesAction } from './roles/actions';

const actions = {
  create: createKeyAction,
  update: updateKeyAction,
  rotate: rotateKeyAction,
  revoke: revokeKeyAction,
  lookUp: lookUpKeyAction,
};

const PAGES = [
  { href: '/dashboard/keys', label: 'API Keys', icon: <KeyRound /> },
  { href: '/dashboard/try', label: 'Try a key', icon: <FlaskConical /> },
  { href: '/dashboard/apis', label: 'APIs', icon: <Network />, forOperators: true },
  { href: '/dashboard/users', label: 'Users', icon: <UserRound /> },
  { href: '/dashboard/groups', label: 'Groups', icon: <UsersRound /> },
  { href: '/dashboard/roles', label: 'Roles', icon: <ShieldCheck /> },
  { href: '/dashboard/plans', label: 'Plans', icon: <Gauge /> },
  { href: '/dashboard/tenants', label: 'Tenants', icon: <Building2 />, forOperators: true },
  { href: '/dashboard/settings', label: 'Settings', icon: <Settings />, forOperators: true },
  { href: '/api-reference', label: 'API reference', icon: <BookOpen /> },
];

/** The check here only picks the frame. Each page and action is authorized by the operations it runs. */
export default async function DashboardLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { email, name, role } = await requireUser();
  if (role === 'customer') forbidden();
  const isOperator = role === 'operator';
  const { publicUrl } = sharedRuntime().settings;
  return (
    <AppShell
      name="Keyward"
      home="/dashboard/keys"
      navigation={PAGES.filter((page) => isOperator || !page.forOperators).map(({ href, label, icon }) => (
        <NavLink key={href} href={href} icon={icon}>
          {label}
        </NavLink>
      ))}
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
