'use client';

import { type ReactNode, useState } from 'react';
import { updateKeyInput } from '@/core/keys/key-schemas';
import type { KeyView } from '@/core/keys/key-view';
import { changedFields } from '../forms/form';
import { FormDialog } from '../forms/form-dialog';
import { useKeyArea } from './key-area';
import { KeyFields } from './key-fields';
import { toFormValues, toKeyInput } from './key-form-values';
import { COMMON_SCOPES } from './scopes-field';

export function EditKeyDialog({ apiKey, onClose }: { apiKey: KeyView; onClose: () => void }): ReactNode {
  const { actions } = useKeyArea();
  const [defaults] = useState(() => toFormValues(apiKey, COMMON_SCOPES));
  return (
    <FormDialog
      title="Edit key"
      description="Changes hold from the very next request."
      submit="Save changes"
      done="Key saved"
      schema={updateKeyInput}
      defaults={defaults}
      toInput={(values) => ({ id: apiKey.id, ...changedFields(toKeyInput(values), toKeyInput(defaults)) })}
      action={actions.update}
      onClose={onClose}
    >
      <KeyFields editing={apiKey} />
    </FormDialog>
  );
}
