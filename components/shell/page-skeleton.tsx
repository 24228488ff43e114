import type { ReactNode } from 'react';

export function PageSkeleton(): ReactNode {
  return (
    <div role="status" aria-label="Loading" className="animate-pulse">
      <div className="h-7 w-40 rounded-md bg-line" />
      <div className="mt-2 h-4 w-72 max-w-full rounded-md bg-line/60" />
      <div className="mt-8 divide-y rounded-xl border bg-surface">
        {[40, 56, 32, 48].map((width) => (
          <div key={width} className="p-5">
            <div className="h-4 rounded-md bg-subtle" style={{ width: `${width}%` }} />
          </div>
        ))}
      </div>
    </div>
  );
}
