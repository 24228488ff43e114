'use client';

import type { ReactNode } from 'react';
import { useController, useFormContext, useWatch } from 'react-hook-form';
import { splitList } from '@/core/base/input/fields';
import { allowsScope, scopeWarnings } from '@/core/checking/verification/scopes';
import { FieldNote, useFieldError } from '../forms/fields';
import { Checkbox, Input } from '../ui/controls';
import { Notice } from '../ui/notice';
import type { ScopeChoices } from './key-area';
import { RouteScopes, useRouteScopes } from './route-scopes';

const MEANINGS: Record<string, string> = {
  read: 'GET, HEAD and OPTIONS',
  write: 'All other methods',
  '*': 'Every request to the API',
  verify: 'Check other keys',
  admin: 'Manage Keyward itself',
  self: 'Manage its owner’s keys by API',
};

interface Props extends ScopeChoices {
  legend?: string;
  /** The tenant whose APIs' scopes are offered. By default, those of every API that the user may know of. */
  tenantId?: string | null;
  hint?: ReactNode;
}

export interface ScopeValues {
  scopes: string[];
  other_scopes: string;
}

/** `offered` are the scopes that have a checkbox. */
export function toScopeValues(scopes: string[], offered: string[]): ScopeValues {
  return {
    scopes: scopes.filter((scope) => offered.includes(scope)),
    other_scopes: scopes.filter((scope) => !offered.includes(scope)).join(', '),
  };
}

export function fromScopeValues({ scopes, other_scopes }: ScopeValues): string[] {
  return [...scopes, ...splitList(other_scopes)];
}

export function ScopesField({ legend = 'Access', offered, open, within, tenantId, hint }: Props): ReactNode {
  const { register, setValue } = useFormContext<ScopeValues>();
  const { field } = useController<ScopeValues, 'scopes'>({ name: 'scopes' });
  const error = useFieldError(['scopes']);
  const other_scopes = useWatch<ScopeValues, 'other_scopes'>({ name: 'other_scopes' });
  const chosen = fromScopeValues({ scopes: field.value, other_scopes: open ? other_scopes : '' });
  const warnings = scopeWarnings(chosen);
  const routeScopes = useRouteScopes(tenantId);

  function toggle(scope: string, on: boolean): void {
    const checked = on ? [...field.value, scope] : field.value.filter((name) => name !== scope);
    field.onChange([...new Set([...offered.filter((name) => checked.includes(name)), ...checked])]);
    // The routes' scopes arrive after the form has opened, so one that a key already has starts out as typed text.
    const typed = splitList(other_scopes);
    if (typed.includes(scope)) setValue('other_scopes', typed.filter((name) => name !== scope).join(', '));
  }

  const meaningOf = (scope: string): string =>
    [
      Object.hasOwn(MEANINGS, scope) && MEANINGS[scope],
      routeScopes.find((it) => it.scope === scope)?.description,
    ]
      .filter(Boolean)
      .join(' · ');
  return (
    <fieldset data-field="scopes" className="min-w-0">
      <legend className="mb-2 font-medium">{legend}</legend>
      <div className="grid grid-cols-2 gap-x-4 gap-y-2">
        {offered.map((scope) => (
          <Checkbox
            key={scope}
            label={<code>{scope}</code>}
            hint={meaningOf(scope)}
            checked={field.value.includes(scope)}
            onChange={({ target }) => toggle(scope, target.checked)}
          />
        ))}
      </div>
      <RouteScopes
        scopes={routeScopes.filter(
          ({ scope }) => !offered.includes(scope) && (!within || allowsScope(within, scope)),
        )}
        chosen={chosen}
        onToggle={toggle}
      />
      {open && (
        <Input
          aria-label="Other scopes"
          placeholder="Others: users:read, reports.*"
          autoComplete="off"
          autoCapitalize="none"
          spellCheck={false}
          className="mt-3"
          {...register('other_scopes')}
        />
      )}
      <FieldNote error={error} hint={hint} />
      {warnings.length > 0 && (
        <div className="mt-2">
          <Notice tone="warning">{warnings.join(' ')}</Notice>
        </div>
      )}
    </fieldset>
  );
}
