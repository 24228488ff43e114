'use client';

import NextLink from 'next/link';
import { type ComponentProps, type ReactNode, useState } from 'react';

/**
 * A link that is prefetched once it is pointed at. Next would prefetch every link in view, again at each refresh,
 * and all that rendering happens in the process that also checks keys.
 */
export function Link({ onPointerEnter, ...props }: ComponentProps<typeof NextLink>): ReactNode {
  const [pointedAt, setPointedAt] = useState(false);
  return (
    <NextLink
      prefetch={pointedAt ? null : false}
      onPointerEnter={(event) => {
        setPointedAt(true);
        onPointerEnter?.(event);
      }}
      {...props}
    />
  );
}
