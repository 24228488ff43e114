'use client';

import type { ReactNode } from 'react';
import type { KeyView } from '@/core/keys/key-view';
import { CheckboxField, FieldRow, Folded, TextareaField, TextField } from '../forms/fields';
import { ExpiryField } from './expiry-field';
import { COMMON_SCOPES, ScopesField } from './scopes-field';

const LIMIT_FIELDS = [
  'rate_limit_max',
  'rate_limit_window',
  'restrictions.ips',
  'restrictions.referers',
  'restrictions.apis',
];

/** The fields of a new or edited key. `children` come right after the name. */
export function KeyFields({ editing, children }: { editing?: KeyView; children?: ReactNode }): ReactNode {
  const limited =
    editing && (editing.rate_limit_max !== null || Object.values(editing.restrictions).flat().length > 0);
  return (
    <>
      <TextField name="name" label="Name" placeholder="Production server" />
      {children}
      <ScopesField offered={COMMON_SCOPES} open />
      <ExpiryField current={editing?.expires_at} disabled={editing?.status === 'expired'} />
      <Folded title="Limits and restrictions" names={LIMIT_FIELDS} open={limited}>
        <FieldRow>
          <TextField
            name="rate_limit_max"
            label="Rate limit"
            inputMode="numeric"
            placeholder="As its plan allows"
            hint="Requests in each window."
          />
          <TextField name="rate_limit_window" label="Window" hint="Such as 30 seconds or 1 hour." />
        </FieldRow>
        <CheckboxField
          name="rate_limit_watch_only"
          label="Watch only"
          hint="Count what this limit would refuse, but let it through."
        />
        <FieldRow>
          <TextareaField
            name="restrictions.ips"
            label="Allowed addresses"
            placeholder={'203.0.113.9\n2001:db8::/32'}
            spellCheck={false}
            hint="Empty allows any address."
          />
          <TextareaField
            name="restrictions.referers"
            label="Allowed sites"
            placeholder={'example.com\n*.example.com'}
            spellCheck={false}
            hint="Checked against the Referer."
          />
        </FieldRow>
        <TextField
          name="restrictions.apis"
          label="Allowed APIs"
          placeholder="billing, search"
          hint="Their slugs. Empty allows every API."
        />
      </Folded>
      <Folded title="Notes" names={['description', 'metadata']}>
        <TextareaField name="description" label="Description" />
        <TextareaField
          name="metadata"
          label="Metadata"
          rows={3}
          className="font-mono"
          spellCheck={false}
          placeholder={'{"team": "billing"}'}
          hint="JSON that your server gets back when it verifies this key."
        />
      </Folded>
    </>
  );
}
