import { type ReactNode, useId } from 'react';
import { Badge } from '@/components/ui/badge';
import { type Choice, Select } from '@/components/ui/controls';
import { counted } from '@/core/base/input/words';
import { NOT_SHOWN, plainName } from '@/core/workflows/imports/helpers/column-names';
import { FIELD_BY_NAME, FIELDS } from '@/core/workflows/imports/helpers/fields';
import type { Column, ImportView } from '@/core/workflows/imports/helpers/import-view';
import { OPTION_LABELS } from './requests';
import type { Revision } from './use-preview';

const FATES = {
  imported: <Badge tone="success">Kept</Badge>,
  ignored: <Badge>Ignored</Badge>,
  lost: <Badge tone="warning">Not kept</Badge>,
  unclear: <Badge tone="danger">Needs a choice</Badge>,
};

const MEANINGS: Choice[] = [['ignore', 'Ignore'], ...FIELDS.map((field): Choice => [field, field])];

interface Props {
  preview: ImportView;
  revision: Revision;
  disabled: boolean;
}

/** What becomes of each column, with a select to change that. */
export function ColumnChoices({ preview: { columns }, revision, disabled }: Props): ReactNode {
  const id = useId();
  const pairs = (revision.choices.columns ?? '').split(/[,;\n]/).filter((pair) => pair.trim());
  const isFor = (pair: string, { name }: Column): boolean =>
    plainName(pair.replace(/=[^=]*$/, '')) === plainName(name);

  function choose(column: Column, meaning: string): void {
    const others = pairs.filter((pair) => !isFor(pair, column)).map((pair) => pair.trim());
    const own = meaning ? [`${column.name.replace(/[,;]/g, ' ')}=${meaning}`] : [];
    revision.change({ columns: [...others, ...own].join(', ') });
  }

  if (columns.length === 0) return null;
  return (
    <fieldset disabled={disabled} className="min-w-0">
      <legend className="font-medium">Columns</legend>
      <p className="mt-0.5 text-muted">Choose another field for a column to see what that changes.</p>
      <div className="mt-3 grid grid-cols-1 gap-x-4 gap-y-3 sm:grid-cols-2 lg:grid-cols-3 xl:grid-cols-4">
        {columns.map((column, index) => {
          const { name, field, fate } = column;
          const typed = pairs
            .findLast((pair) => isFor(pair, column))
            ?.split('=')
            .at(-1);
          const chosen = typed && (FIELD_BY_NAME.get(plainName(typed)) ?? 'ignore');
          const value = chosen ?? field ?? (fate === 'ignored' ? 'ignore' : '');
          const unset: Choice[] = chosen ? [['', 'Detect automatically']] : value ? [] : [['', 'No field']];
          return (
            <div key={index}>
              <div className="mb-1 flex items-center justify-between gap-2">
                <label htmlFor={`${id}-${index}`} title={name} className="truncate font-mono text-xs">
                  <span className="sr-only">Column </span>
                  {name}
                </label>
                <span id={`${id}-${index}-fate`}>{FATES[fate]}</span>
              </div>
              <Select
                id={`${id}-${index}`}
                aria-describedby={`${id}-${index}-fate`}
                disabled={name === NOT_SHOWN || plainName(name) === ''}
                choices={[...unset, ...MEANINGS]}
                value={value}
                onChange={({ target }) => choose(column, target.value)}
              />
            </div>
          );
        })}
      </div>
    </fieldset>
  );
}

/** For a file with the keys of several tenants, which are imported one at a time. */
export function TenantChoice({ preview: { source_tenants }, revision, disabled }: Props): ReactNode {
  const id = useId();
  if (source_tenants.length < 2) return null;
  const tenants = source_tenants.map((it): Choice => [it.id, `${it.id} (${counted(it.rows, 'row')})`]);
  const value = revision.choices.source_tenant ?? '';
  const isListed = tenants.some(([tenant]) => tenant === value);
  return (
    <div className="max-w-md">
      <label htmlFor={id} className="mb-1.5 block font-medium">
        {OPTION_LABELS.source_tenant}
      </label>
      <Select
        id={id}
        disabled={disabled}
        choices={isListed ? tenants : [[value, value || 'Choose the one to import'], ...tenants]}
        value={value}
        onChange={({ target }) => revision.change({ source_tenant: target.value })}
      />
    </div>
  );
}
