'use client';

import type { ReactNode } from 'react';
import { useWatch } from 'react-hook-form';
import { SelectField } from '@/components/forms/fields';
import { scopeChoices, useKeyArea } from '@/components/keys/key-area';
import { KeyFields } from '@/components/keys/key-fields';
import { type KeyFormValues, toFormValues, toKeyInput } from '@/components/keys/key-form-values';
import { NewKeyDialog } from '@/components/keys/new-key-dialog';
import { AddButton } from '@/components/lists/record-actions';
import { allowsScope } from '@/core/checking/verification/scopes';
import type { UserInputOf } from '@/core/operations/operation-input';
import type { createKey } from '@/core/resources/keys/create-key';
import type { PortalOwner } from '@/core/resources/portal/list-portal-owners';

type Values = KeyFormValues & { group_id: string };

export function AddKey({
  label = 'Add Key',
  portalOwners,
}: {
  label?: string;
  portalOwners: PortalOwner[];
}): ReactNode {
  const area = useKeyArea();

  // A scope chosen for one owner may not be offered to the next, and would then have no checkbox to remove it.
  function toInput(values: Values): UserInputOf<typeof createKey> {
    const { offered, open } = scopeChoices(area, values.group_id || null);
    const scopes = values.scopes.filter((scope) => allowsScope(offered, scope));
    const other_scopes = open ? values.other_scopes : '';
    return { group_id: values.group_id || null, ...toKeyInput({ ...values, scopes, other_scopes }, 'owner') };
  }

  return (
    <AddButton label={label}>
      {(close) => (
        <NewKeyDialog
          defaults={{ ...toFormValues(null, ['read']), group_id: '' }}
          toInput={toInput}

          onClose={close}
        >
          <Fields portalOwners={portalOwners.filter(({ role }) => role !== 'member')} />
        </NewKeyDialog>
      )}
    </AddButton>
  );
}

function Fields({ portalOwners }: { portalOwners: PortalOwner[] }): ReactNode {
  const groupId = useWatch<Values, 'group_id'>({ name: 'group_id' });
  const choices = portalOwners.map(
    ({ group_id, name, active_keys, max_active_keys }) =>
      [group_id ?? '', `${group_id ? name : 'You'} (${active_keys} of ${max_active_keys} in use)`] as const,
  );
  return (
    <KeyFields scopes={scopeChoices(useKeyArea(), groupId || null)}>
      {portalOwners.length > 1 && <SelectField name="group_id" label="Owner" choices={choices} />}
    </KeyFields>
  );
}
