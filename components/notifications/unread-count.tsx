import type { ReactNode } from 'react';

/** For a link in the navigation. */
export function UnreadCount({ count }: { count: number }): ReactNode {
  if (count === 0) return null;
  return (
    <span className="relative ml-auto min-w-5 rounded-full bg-accent px-1.5 text-center text-xs leading-5 text-on-accent tabular-nums">
      {count > 99 ? '99+' : count}
      <span className="sr-only"> unread</span>
    </span>
  );
}
