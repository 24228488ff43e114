import type { ReactNode } from 'react';
import { Link } from '../ui/link';
import { Brand } from './brand';

interface Props {
  name: string;
  home: string;
  navigation: ReactNode;
  userMenu: ReactNode;
  children: ReactNode;
}

/** A sidebar on wide screens. On narrow ones it becomes a bar, with the navigation as a row beneath. */
export function AppShell({ name, home, navigation, userMenu, children }: Props): ReactNode {
  return (
    <div className="min-h-dvh lg:pl-56">
      <a
        href="#content"
        className="sr-only rounded-md bg-surface focus:not-sr-only focus:fixed focus:top-2 focus:left-2 focus:z-20 focus:p-3"
      >
        Skip to content
      </a>
      <header className="grid grid-cols-[minmax(0,1fr)_auto] items-center border-b bg-surface lg:fixed lg:inset-y-0 lg:left-0 lg:w-56 lg:grid-cols-1 lg:grid-rows-[auto_minmax(0,1fr)_auto] lg:items-stretch lg:border-r lg:border-b-0">
        <Link href={home} className="m-3 rounded-md p-1 lg:m-4">
          <Brand name={name} />
        </Link>
        <nav
          aria-label="Main"
          className="order-last col-span-full flex gap-0.5 overflow-auto px-3 pt-1 pb-2 lg:order-none lg:flex-col"
        >
          {navigation}
        </nav>
        <div className="px-3 lg:border-t lg:py-3">{userMenu}</div>
      </header>
      <main id="content" className="mx-auto max-w-7xl px-4 py-6 sm:px-8 sm:py-8">
        {children}
      </main>
    </div>
  );
}
