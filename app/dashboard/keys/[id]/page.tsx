import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { load } from '@/app/_operations/load';
import { KeyDetail } from '@/components/keys/key-detail';
import { getKey } from '@/core/keys/get-key';
import { dailyUsage } from '@/core/usage/daily-usage';

export const metadata: Metadata = { title: 'API key' };

export default async function KeyPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const key = await load(getKey, await params);
  const usage = await load(dailyUsage, { key_ids: [key.id], days: 30 });
  return <KeyDetail as="admin" path="/dashboard/keys" apiKey={key} usage={usage[key.id] ?? []} />;
}
