import {
  Activity,
  Bell,
  BookOpen,
  Building2,
  DatabaseBackup,
  FlaskConical,
  Gauge,
  House,
  Import,
  KeyRound,
  Moon,
  Network,
  ScrollText,
  Server,
  Settings,
  ShieldCheck,
  Siren,
  UserRound,
  UsersRound,
  Webhook,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { UnreadCount } from '@/components/notifications/unread-count';
import { NavGroup } from '@/components/shell/nav-group';
import { NavLink } from '@/components/shell/nav-link';

interface Page {
  href: string;
  label: string;
  icon: ReactNode;
  exact?: boolean;
  forOperators?: boolean;
}

const INBOX = '/dashboard/notifications';

const GROUPS: { heading?: string; pages: Page[] }[] = [
  {
    pages: [
      { href: '/dashboard', label: 'Home', icon: <House />, exact: true },
      { href: '/dashboard/keys', label: 'API Keys', icon: <KeyRound /> },
      { href: '/dashboard/try', label: 'Try a key', icon: <FlaskConical /> },
      { href: '/dashboard/apis', label: 'APIs', icon: <Network />, forOperators: true },
    ],
  },
  {
    heading: 'Access',
    pages: [
      { href: '/dashboard/users', label: 'Users', icon: <UserRound /> },
      { href: '/dashboard/groups', label: 'Groups', icon: <UsersRound /> },
      { href: '/dashboard/roles', label: 'Roles', icon: <ShieldCheck /> },
      { href: '/dashboard/plans', label: 'Plans', icon: <Gauge /> },
      { href: '/dashboard/tenants', label: 'Tenants', icon: <Building2 />, forOperators: true },
    ],
  },
  {
    heading: 'Oversight',
    pages: [
      { href: INBOX, label: 'Notifications', icon: <Bell /> },
      { href: '/dashboard/requests', label: 'Requests', icon: <Activity /> },
      { href: '/dashboard/audit', label: 'Audit', icon: <ScrollText /> },
      { href: '/dashboard/dormant', label: 'Dormant keys', icon: <Moon /> },
      { href: '/dashboard/emergency', label: 'Emergency', icon: <Siren /> },
    ],
  },
  {
    heading: 'Instance',
    pages: [
      { href: '/dashboard/import', label: 'Import', icon: <Import /> },
      { href: '/dashboard/webhooks', label: 'Webhooks', icon: <Webhook />, forOperators: true },
      { href: '/dashboard/backups', label: 'Backups', icon: <DatabaseBackup />, forOperators: true },
      { href: '/dashboard/system', label: 'System', icon: <Server />, forOperators: true },
      { href: '/dashboard/settings', label: 'Settings', icon: <Settings />, forOperators: true },
      { href: '/api-reference', label: 'API reference', icon: <BookOpen /> },
    ],
  },
];

export function Navigation({ isOperator, unread }: { isOperator: boolean; unread: number }): ReactNode {
  return GROUPS.map(({ heading, pages }) => (
    <NavGroup key={heading ?? ''} heading={heading}>
      {pages
        .filter((page) => isOperator || !page.forOperators)
        .map(({ href, label, icon, exact }) => (
          <NavLink key={href} href={href} icon={icon} exact={exact}>
            {label}
            {href === INBOX && <UnreadCount count={unread} />}
          </NavLink>
        ))}
    </NavGroup>
  ));
}
