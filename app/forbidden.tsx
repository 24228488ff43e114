import type { ReactNode } from 'react';
import { NoPermission } from '@/components/shell/problems';

export default function ForbiddenPage(): ReactNode {
  return (
    <main className="py-24">
      <NoPermission />
    </main>
  );
}
