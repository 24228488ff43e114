import { clsx } from 'clsx';
import type { ReactNode } from 'react';

/** How much of an allowance is used. */
export function Meter({ label, used, limit }: { label: string; used: number; limit: number }): ReactNode {
  const share = Math.min(1, used / limit);
  const figures = `${used.toLocaleString('en')} of ${limit.toLocaleString('en')}`;
  return (
    <div>
      <div className="flex flex-wrap justify-between gap-x-3">
        <span className="text-muted">{label}</span>
        <span className="font-medium tabular-nums">{figures}</span>
      </div>
      <div
        role="meter"
        aria-label={label}
        aria-valuemax={limit}
        aria-valuenow={Math.min(used, limit)}
        aria-valuetext={figures}
        className="mt-1.5 h-1.5 overflow-hidden rounded-full bg-line"
      >
        <div
          className={clsx(
            'h-full rounded-full',
            share === 1 ? 'bg-danger' : share >= 0.8 ? 'bg-warning' : 'bg-link',
          )}
          style={{ width: `${100 * share}%` }}
        />
      </div>
    </div>
  );
}
