import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { PageHeader } from '@/components/ui/page-header';
import { TryForm } from './try-form';

export const metadata: Metadata = { title: 'Try a key' };

export default function TryPage(): ReactNode {
  return (
    <>
      <PageHeader
        title="Try a key"
        description="See what a request would be told, and why. Nothing is spent or counted."
      />
      <TryForm />
    </>
  );
}
