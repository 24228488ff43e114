'use client';

import type { ReactNode } from 'react';
import { useController } from 'react-hook-form';
import type { Page } from '@/core/input/paging';
import { Picker } from '../ui/picker';
import { type Action, call } from './action';
import { Field } from './fields';

const SUGGESTIONS = 8;

export type Chosen = { id: string; name: string } | null;

export function chosen(id: string | null | undefined, name: string | null | undefined): Chosen {
  return id ? { id, name: name ?? '' } : null;
}

interface Props {
  /** The form holds a `Chosen` under this name, and errors come under this name and `_id`. */
  name: string;
  label: string;
  placeholder: string;
  hint?: string;
  list: Action<Page<{ id: string; name: string }>>;
  filter?: object;
}

/** Picks a plan, a tenant or a role by typing. */
export function RecordField({ name, label, placeholder, hint, list, filter }: Props): ReactNode {
  const { field } = useController<Record<string, Chosen>>({ name });
  const search = async (text: string): Promise<NonNullable<Chosen>[]> =>
    (await call(list, { ...filter, search: text, limit: SUGGESTIONS })).value?.items.map((it) => ({
      id: it.id,
      name: it.name,
    })) ?? [];
  return (
    <Field name={`${name}_id`} label={label} hint={hint}>
      {(control) => (
        <Picker
          {...control}
          placeholder={placeholder}
          value={field.value}
          onChange={field.onChange}
          search={search}
        />
      )}
    </Field>
  );
}
