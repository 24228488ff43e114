'use client';

import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { useListUrl } from '../lists/use-list-url';
import type { Choice } from '../ui/controls';
import { Link } from '../ui/link';

interface Props {
  /** The URL's parameter that holds the choice. */
  name: string;
  label: string;
  choices: readonly Choice[];
  current: string;
}

/** A few choices side by side, for a part of a page. Choosing one keeps the page where it is. */
export function Tabs({ name, label, choices, current }: Props): ReactNode {
  const url = useListUrl();
  return (
    <nav aria-label={label} className="flex rounded-lg bg-subtle p-0.5 text-xs font-medium">
      {choices.map(([value, text]) => (
        <Link
          key={value}
          href={url.with({ [name]: value })}
          scroll={false}
          aria-current={value === current || undefined}
          className={clsx(
            'rounded-md px-2.5 py-1.5 whitespace-nowrap',
            value === current ? 'bg-surface shadow-xs' : 'text-muted hover:text-ink',
          )}
        >
          {text}
        </Link>
      ))}
    </nav>
  );
}
