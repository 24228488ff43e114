'use client';

import { type ReactNode, useEffect, useRef } from 'react';

/** Takes the focus as it appears: it may be out of view, and the button that led to it may be gone. */
export function Step({ children }: { children: ReactNode }): ReactNode {
  const region = useRef<HTMLDivElement>(null);
  useEffect(() => region.current?.focus(), []);
  return (
    <div ref={region} tabIndex={-1} className="wrap-anywhere outline-none">
      {children}
    </div>
  );
}
