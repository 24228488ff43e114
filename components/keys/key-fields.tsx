'use client';

import type { ReactNode } from 'react';
import { BUDGET_PERIODS } from '@/core/checking/limits/budget-periods';
import { RESTRICTION_NAMES, RESTRICTIONS } from '@/core/checking/verification/restrictions';
import type { KeyView } from '@/core/resources/keys/helpers/key-view';
import { call } from '../forms/action';
import { CheckboxField, FieldRow, Collapsible, SelectField, TextareaField, TextField } from '../forms/fields';
import { RecordField, searchIn } from '../forms/record-field';
import { ExpiryField } from './expiry-field';
import { type ScopeChoices, useKeyArea, useLifetimeCap } from './key-area';
import { PERIOD_WORDS } from './key-labels';
import { PermissionsFields } from './permissions-fields';
import { ScopesField } from './scopes-field';

const LIMIT_FIELDS = [
  'rate_limit_max',
  'rate_limit_window',
  'budget',
  ...RESTRICTION_NAMES.map((name) => `restrictions.${name}`),
];

const PERIODS = BUDGET_PERIODS.map((period) => [period, PERIOD_WORDS[period].choice] as const);

interface Props {
  editing?: KeyView;
  /** Null for a Meilisearch key, which has actions and indexes instead. */
  scopes: ScopeChoices | null;
  /** The tenant whose roles are suggested, and whose maximum key lifetime applies. */
  tenantId?: string | null;
  /** These come right after the name. */
  children?: ReactNode;
}

/** The fields of a new or edited key. */
export function KeyFields({ editing, scopes, tenantId, children }: Props): ReactNode {
  const area = useKeyArea();
  const maxDays = useLifetimeCap(tenantId);
  const limited =
    editing &&
    (editing.rate_limit_max !== null ||
      editing.budget !== null ||
      Object.values(editing.restrictions).flat().length > 0);
  return (
    <>
      <TextField name="name" label="Name" optional placeholder="Production server" />
      {children}
      {scopes ? (
        <ScopesField
          {...scopes}
          tenantId={tenantId}
          hint={
            editing?.role_name &&
            `The role “${editing.role_name}” replaces these scopes while it is assigned.`
          }
        />
      ) : (
        <PermissionsFields />
      )}
      <ExpiryField
        createdAt={editing?.created_at}
        maxDays={maxDays}
        current={editing?.expires_at}
        disabled={editing?.status === 'expired'}
      />
      <Collapsible title="Limits and restrictions" names={LIMIT_FIELDS} open={limited}>
        <FieldRow>
          <TextField
            name="rate_limit_max"
            label="Rate limit"
            inputMode="numeric"
            placeholder="The plan’s limit"
            hint="Requests per window."
          />
          <TextField name="rate_limit_window" label="Window" hint="Such as 30 seconds or 1 hour." />
        </FieldRow>
        {area.as === 'admin' && (
          <CheckboxField
            name="rate_limit_watch_only"
            label="Watch only"
            hint="Count the requests that exceed this limit, but do not refuse them."
          />
        )}
        <FieldRow>
          <TextField
            name="budget"
            label="Budget"
            inputMode="numeric"
            placeholder="No budget"
            hint="The most units that this key may spend."
          />
          <SelectField name="budget_period" label="Period" choices={PERIODS} />
        </FieldRow>
        {RESTRICTION_NAMES.map((name) => (
          <TextareaField
            key={name}
            name={`restrictions.${name}`}
            label={RESTRICTIONS[name].label}
            placeholder={RESTRICTIONS[name].examples.join('\n')}
            spellCheck={false}
            hint={`${RESTRICTIONS[name].description} Leave it empty to allow all.`}
          />
        ))}
        {!editing && (
          <CheckboxField name="paused" label="Start paused" hint="The key is refused until you resume it." />
        )}
      </Collapsible>
      <Collapsible
        title={area.as === 'admin' && scopes ? 'Role and notes' : 'Notes'}
        names={['role_id', 'description', 'metadata']}
      >
        {area.as === 'admin' && scopes && (
          <RecordField
            name="role"
            label="Role"
            placeholder="None"
            hint="A role’s scopes replace the key’s own."
            search={searchIn((query) => call(area.listRoles, { ...query, tenant_id: tenantId ?? undefined }))}
          />
        )}
        <TextareaField name="description" label="Description" />
        {area.as === 'admin' && (
          <TextareaField
            name="metadata"
            label="Metadata"
            rows={3}
            className="font-mono"
            spellCheck={false}
            placeholder={'{"team": "billing"}'}
            hint="JSON that your server gets back when it verifies this key. Customers do not see it."
          />
        )}
      </Collapsible>
    </>
  );
}
