'use client';

import type { ReactNode } from 'react';
import { FormDialog } from '@/components/forms/form-dialog';
import { useKeyArea } from '@/components/keys/key-area';
import { KeyFields } from '@/components/keys/key-fields';
import { toFormValues, toKeyInput } from '@/components/keys/key-form-values';
import { COMMON_SCOPES } from '@/components/keys/scopes-field';
import { AddButton } from '@/components/lists/record-actions';
import { createKeyInput } from '@/core/keys/key-schemas';
import { type Owner, OwnerField, toOwnerInput } from './owner-field';

export function AddKey({
  label = 'Add Key',
  isOperator,
}: {
  label?: string;
  isOperator: boolean;
}): ReactNode {
  const { actions, showOnce } = useKeyArea();
  return (
    <AddButton label={label}>
      {(close) => (
        <FormDialog
          title="Add an API key"
          submit="Create key"
          schema={createKeyInput}
          defaults={{ ...toFormValues(null, COMMON_SCOPES), owner: null as Owner | null }}
          toInput={(values) => ({ ...toOwnerInput(values.owner), ...toKeyInput(values) })}
          action={actions.create}
          onDone={showOnce}
          onClose={close}
        >
          <KeyFields>
            <OwnerField isOperator={isOperator} />
          </KeyFields>
        </FormDialog>
      )}
    </AddButton>
  );
}
