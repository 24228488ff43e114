'use client';

import { usePathname } from 'next/navigation';
import { type ReactNode, useEffect, useRef } from 'react';
import { Link } from '../ui/link';

const STYLE =
  'flex shrink-0 items-center gap-2.5 rounded-md px-2.5 py-1.5 lg:py-1 font-medium text-muted -outline-offset-2 hover:bg-subtle hover:text-ink aria-[current]:bg-subtle aria-[current]:text-ink [&>svg]:size-4 aria-[current]:[&>svg]:text-link';

interface Props {
  href: string;
  icon: ReactNode;
  /** It is not current on the pages beneath it. */
  exact?: boolean | undefined;
  children: ReactNode;
}

export function NavLink({ href, icon, exact, children }: Props): ReactNode {
  const path = usePathname();
  const current = exact ? path === href : path.startsWith(href);
  const outside = !href.startsWith('/');
  const link = useRef<HTMLAnchorElement>(null);

  // On a narrow screen the navigation is a row that scrolls sideways. `scrollIntoView` would also move the
  // point from which Tab starts, past "Skip to content".
  useEffect(() => {
    const row = link.current?.closest('nav');
    if (current && link.current && row)
      row.scrollLeft = link.current.offsetLeft - (row.clientWidth - link.current.offsetWidth) / 2;
  }, [current]);

  return (
    <Link
      ref={link}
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
