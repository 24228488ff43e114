import type { ReactNode } from 'react';
import { sharedRuntime } from '@/core/runtime';
import { AddMeilisearchKey, AddOrdinaryKey } from './add-key-buttons';

export function AddKey({ label, isOperator }: { label?: string; isOperator: boolean }): ReactNode {
  const mayDerive = isOperator && sharedRuntime().settings.masterKey !== undefined;
  return (
    <>
      {mayDerive && !label && <AddMeilisearchKey />}
      <AddOrdinaryKey label={label ?? 'Add Key'} isOperator={isOperator} />
    </>
  );
}
