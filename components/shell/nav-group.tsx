import type { ReactNode } from 'react';

/** Links under a small heading. In the row of a narrow screen, a line stands in for the heading. */
export function NavGroup({
  heading,
  children,
}: {
  heading: string | undefined;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="flex shrink-0 gap-0.5 max-lg:not-first:ml-1 max-lg:not-first:border-l max-lg:not-first:pl-1.5 lg:flex-col lg:gap-px">
      {heading && <p className="px-2.5 pt-3.5 pb-1 text-xs text-muted max-lg:hidden">{heading}</p>}
      {children}
    </div>
  );
}
