import type { ReactNode } from 'react';

export function Brand({ name }: { name: string }): ReactNode {
  return (
    <span className="flex min-w-0 items-center gap-2.5 text-[15px] font-semibold tracking-tight">
      <svg viewBox="0 0 32 32" aria-hidden className="size-7 shrink-0 fill-on-accent">
        <rect width="32" height="32" rx="8" className="fill-accent" />
        <circle cx="16" cy="12.5" r="4.5" />
        <path d="M14 14.5h4l1.5 9h-7z" />
      </svg>
      <span className="truncate">{name}</span>
    </span>
  );
}
