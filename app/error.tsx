'use client';

import type { ReactNode } from 'react';
import { LoadFailure } from '@/components/shell/problems';

export default function ErrorPage(): ReactNode {
  return (
    <main className="py-24">
      <LoadFailure />
    </main>
  );
}
