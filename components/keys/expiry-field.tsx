'use client';

import type { ReactNode } from 'react';
import { useFormContext, useWatch } from 'react-hook-form';
import { Field } from '../forms/fields';
import { type Choice, Input, Select } from '../ui/controls';
import { exactTime, useNow } from '../ui/time';
import { expiryOf, type ExpiryValues } from './key-form-values';

const PRESETS: Choice[] = [
  ['never', 'Never'],
  ['7', 'In 7 days'],
  ['30', 'In 30 days'],
  ['90', 'In 90 days'],
  ['365', 'In a year'],
  ['date', 'On a date…'],
];

export function ExpiryField({
  current,
  disabled,
}: {
  current?: string | null;
  disabled?: boolean;
}): ReactNode {
  const { register } = useFormContext<ExpiryValues>();
  const [expires_at, expiry_date] = useWatch<ExpiryValues, ['expires_at', 'expiry_date']>({
    name: ['expires_at', 'expiry_date'],
  });
  const chosen = expiryOf({ expires_at, expiry_date }, useNow());
  const instant = chosen === undefined ? current : chosen;
  return (
    <Field name="expires_at" label="Expires" hint={instant && `Valid until ${exactTime(instant)}.`}>
      {(control) => (
        <div className="flex gap-2">
          <Select
            {...control}
            {...register('expires_at')}
            disabled={disabled}
            choices={current ? [['keep', 'As it is now'], ...PRESETS] : PRESETS}
            className="flex-1"
          />
          {expires_at === 'date' && (
            <Input
              type="date"
              aria-label="Last valid day"
              max="9999-12-30"
              {...register('expiry_date')}
              className="flex-1"
            />
          )}
        </div>
      )}
    </Field>
  );
}
