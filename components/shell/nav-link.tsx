'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';

const STYLE =
  'flex shrink-0 items-center gap-2.5 rounded-md px-2.5 py-1.5 font-medium text-muted -outline-offset-2 hover:bg-subtle hover:text-ink aria-[current]:bg-subtle aria-[current]:text-ink [&>svg]:size-4 aria-[current]:[&>svg]:text-link';

export function NavLink({
  href,
  icon,
  children,
}: {
  href: string;
  icon: ReactNode;
  children: ReactNode;
}): ReactNode {
  const current = usePathname().startsWith(href);
  const outside = !href.startsWith('/');
  return (
    <Link
      href={href}
      aria-current={current ? 'page' : undefined}
      target={outside ? '_blank' : undefined}
      className={STYLE}
    >
      {icon}
      {children}
    </Link>
  );
}
