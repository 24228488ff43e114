'use client';

import type { ReactNode } from 'react';
import { FormDialog } from '@/components/forms/form-dialog';
import { ADMIN_SCOPES, useKeyArea, useShowOnce } from '@/components/keys/key-area';
import { KeyFields } from '@/components/keys/key-fields';
import { toFormValues, toKeyInput } from '@/components/keys/key-form-values';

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
  const { actions } = useKeyArea();
  const showOnce = useShowOnce();
  return (
    <AddButton label={label}>
      {(close) => (
        <FormDialog
          title="Add an API key"
          submit="Create key"
          schema={createKeyInput}
          defaults={{ ...toFormValues(null, ADMIN_SCOPES.offered), owner: null as Owner | null }}
          toInput={(values) => ({ ...toOwnerInput(values.owner), ...toKeyInput(values, 'admin') })}
          action={actions.create}
          onDone={showOnce}
          onClose={close}
        >
          <KeyFields scopes={ADMIN_SCOPES}>
            <OwnerField isOperator={isOperator} />
          </KeyFields>
        </FormDialog>
      )}
    </AddButton>
  );
}
