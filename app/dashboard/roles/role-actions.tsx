'use client';

import type { ReactNode } from 'react';
import { TextField } from '@/components/forms/fields';
import { chosen } from '@/components/forms/record-field';
import { ADMIN_SCOPES } from '@/components/keys/key-area';
import { fromScopeValues, ScopesField, toScopeValues } from '@/components/keys/scopes-field';
import { AddButton, RecordActions } from '@/components/lists/record-actions';
import { createRoleInput, updateRoleInput } from '@/core/resources/roles/helpers/role-schemas';
import type { RoleView } from '@/core/resources/roles/helpers/role-view';
import { edit, remove, viewKeys } from '../common-actions';
import { RecordDialog } from '../record-dialog';
import { TenantField } from '../record-fields';
import { createRoleAction, deleteRoleAction, updateRoleAction } from './actions';

export function AddRole({ isOperator }: { isOperator: boolean }): ReactNode {
  return (
    <AddButton label="Add Role">
      {(close) => <RoleDialog asksForTenant={isOperator} onClose={close} />}
    </AddButton>
  );
}

export function RoleActions({ role, isOperator }: { role: RoleView; isOperator: boolean }): ReactNode {
  const subject = { kind: 'role', id: role.id, name: role.name } as const;
  const manages = isOperator || role.tenant_id !== null;
  return (
    <RecordActions
      as="menu"
      subject={role.name}
      actions={[
        viewKeys(subject),
        manages && edit((close) => <RoleDialog role={role} onClose={close} />),
        manages && remove(subject, deleteRoleAction, 'A role can be deleted once no active key uses it.'),
      ]}
    />
  );
}

function RoleDialog({
  role,
  asksForTenant,
  onClose,
}: {
  role?: RoleView;
  asksForTenant?: boolean;
  onClose: () => void;
}): ReactNode {
  return (
    <RecordDialog
      kind="role"
      id={role?.id}
      defaults={{
        name: role?.name ?? '',
        description: role?.description ?? '',
        tenant: chosen(null, null),
        ...toScopeValues(role?.scopes ?? ['read'], ADMIN_SCOPES.offered),
      }}
      toInput={(values) => ({
        name: values.name,
        description: values.description,
        tenant_id: values.tenant?.id,
        scopes: fromScopeValues(values),
      })}
      createOnly={['tenant_id']}
      create={{ schema: createRoleInput, action: createRoleAction }}
      update={{ schema: updateRoleInput, action: updateRoleAction }}
      onClose={onClose}
    >
      <TextField name="name" label="Name" placeholder="Editor" />
      <TextField name="description" label="Description" optional />
      {asksForTenant && <TenantField placeholder="All tenants" />}
      <ScopesField
        {...ADMIN_SCOPES}
        tenantId={role?.tenant_id}
        legend="Scopes"
        hint="“admin” and “verify” have no effect on customers’ and groups’ keys."
      />
    </RecordDialog>
  );
}
