import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { KeyPage, type KeyPageProps } from '@/app/_keys/key-page';

export const metadata: Metadata = { title: 'API key' };

export default function DashboardKeyPage(props: KeyPageProps): ReactNode {
  return <KeyPage as="admin" {...props} />;
}
