'use client';

import type { ReactNode } from 'react';
import { useWatch } from 'react-hook-form';
import {
  CheckboxField,
  Collapsible,
  FieldNote,
  SelectField,
  TextField,
  useFieldError,
} from '@/components/forms/fields';
import { METER_WORDS, REFUND_WORDS } from './api-words';

/** The part of an API's form about where keys are found, and what requests cost. */
export function CheckingFields(): ReactNode {
  const meter = useWatch<{ meter: string }, 'meter'>({ name: 'meter' });
  const strictError = useFieldError(['strict_routes']);
  const reserveError = useFieldError(['reserve']);
  return (
    <Collapsible
      title="Keys and metering"
      names={['key_sources', 'strict_routes', 'meter', 'reserve', 'refund']}
    >
      <TextField
        name="key_sources"
        label="Key sources"
        autoCapitalize="none"
        spellCheck={false}
        className="font-mono"
        hint="Where to look for the key, in order: bearer, basic, websocket, header:NAME or query:NAME."
      />
      <div data-field="strict_routes">
        <CheckboxField
          name="strict_routes"
          label="Strict routes"
          hint="Refuse requests that no route matches."
        />
        <FieldNote error={strictError} />
      </div>
      <SelectField
        name="meter"
        label="Meter"
        choices={Object.entries(METER_WORDS)}
        hint="How the gateway learns what a request costs."
      />
      {(meter !== 'requests' || reserveError) && (
        <TextField
          name="reserve"
          label="Reserve"
          inputMode="numeric"
          hint="The units that are held while a request is under way, and charged if the response names no cost."
        />
      )}
      <SelectField
        name="refund"
        label="Refund"
        choices={Object.entries(REFUND_WORDS)}
        hint="What the gateway does not charge for. Rate limits still count it."
      />
    </Collapsible>
  );
}
