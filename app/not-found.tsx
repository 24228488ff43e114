import type { ReactNode } from 'react';
import { NotFound } from '@/components/shell/problems';

export default function NotFoundPage(): ReactNode {
  return (
    <main className="py-24">
      <NotFound />
    </main>
  );
}
