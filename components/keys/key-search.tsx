'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { call } from '../forms/action';
import { SearchBox } from '../lists/search-box';
import { useKeyArea } from './key-area';

/** A pasted key travels in a request's body, and leads straight to its page. */
export function KeySearch(): ReactNode {
  const { actions, path } = useKeyArea();
  const router = useRouter();

  async function open(key: string): Promise<void> {
    const { value, error } = await call(actions.lookUp, { key });
    if (value) router.push(`${path}/${value.id}`);
    else
      toast.error(
        error.code === 'NOT_FOUND'
          ? 'No key matches. Paste the whole key, or search by its prefix.'
          : error.message,
      );
  }

  return (
    <SearchBox
      label="Search keys"
      placeholder="Search, or paste a whole key"
      onSecret={(key) => void open(key)}
    />
  );
}
