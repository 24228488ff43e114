'use client';

import { Combobox } from '@base-ui/react/combobox';
import { clsx } from 'clsx';
import { ChevronsUpDown, X } from 'lucide-react';
import { type ComponentProps, type ReactNode, useRef, useState } from 'react';
import { CONTROL } from './controls';

export interface PickerOption {
  id: string;
  name: string;
  detail?: string | null;
  /** A word at the end of the row, such as "Group". */
  kind?: string;
}

interface Props<Option> extends Pick<
  ComponentProps<'input'>,
  'id' | 'placeholder' | 'aria-invalid' | 'aria-describedby'
> {
  value: Option | null;
  onChange: (option: Option | null) => void;
  search: (text: string) => Promise<Option[]>;
}

/** Finds one record by typing, so that nobody has to scroll through all of them. */
export function Picker<Option extends PickerOption>({
  value,
  onChange,
  search,
  ...input
}: Props<Option>): ReactNode {
  const [options, setOptions] = useState<Option[] | null>(null);
  const latestSearch = useRef(0);

  async function suggest(text: string): Promise<void> {
    const thisSearch = ++latestSearch.current;
    const found = await search(text);
    if (thisSearch === latestSearch.current) setOptions(found);
  }

  return (
    <Combobox.Root<Option>
      items={options ?? []}
      filter={null}
      autoHighlight
      value={value}
      onValueChange={onChange}
      itemToStringLabel={(option) => option.name}
      isItemEqualToValue={(a, b) => a.id === b.id}
      onOpenChange={(open, { reason }) => void (open && reason !== 'input-change' && suggest(''))}
      onInputValueChange={(text, { reason }) => void (reason.startsWith('input-') && suggest(text))}
    >
      <div className="relative">
        <Combobox.Input
          {...input}
          onFocus={(event) => event.target.select()}
          className={clsx(CONTROL, 'h-9 truncate pr-8')}
        />
        {value ? (
          <Combobox.Clear
            aria-label="Clear"
            className="absolute top-1.5 right-1.5 rounded-md p-1 text-muted hover:text-ink"
          >
            <X className="size-4" />
          </Combobox.Clear>
        ) : (
          <ChevronsUpDown className="pointer-events-none absolute top-2.5 right-2.5 size-4 text-muted" />
        )}
      </div>
      <Combobox.Portal>
        <Combobox.Positioner sideOffset={4}>
          <Combobox.Popup className="max-h-72 w-(--anchor-width) overflow-y-auto popup">
            <Combobox.Empty className="px-2.5 py-1.5 text-muted empty:hidden">
              {options ? 'Nothing matches.' : 'Searching…'}
            </Combobox.Empty>
            <Combobox.List>
              {(option: Option) => (
                <Combobox.Item key={option.id} value={option} className="popup-item">
                  <span className="min-w-0 flex-1 truncate">
                    {option.name} <span className="text-muted">{option.detail}</span>
                  </span>
                  <span className="text-xs text-muted">{option.kind}</span>
                </Combobox.Item>
              )}
            </Combobox.List>
          </Combobox.Popup>
        </Combobox.Positioner>
      </Combobox.Portal>
    </Combobox.Root>
  );
}
