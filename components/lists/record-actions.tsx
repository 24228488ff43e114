'use client';

import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from '../ui/button';
import { MenuItem, RowMenu } from '../ui/menu';

type OpenDialog = (close: () => void) => ReactNode;

export interface RecordAction {
  label: string;
  icon: ReactNode;
  danger?: boolean;
  dialog: OpenDialog;
}

interface Props {
  /** A menu in a table's row, or buttons on the record's own page. */
  as: 'menu' | 'buttons';
  subject: string;
  actions: (RecordAction | false)[];
}

/** What can be done to one record. Each action opens a dialog. */
export function RecordActions({ as, subject, actions }: Props): ReactNode {
  const [open, setOpen] = useState<RecordAction | null>(null);
  const offered = actions.filter((action) => action !== false);
  return (
    <>
      {as === 'menu' && offered.length > 0 && (
        <RowMenu subject={subject}>
          {offered.map((action) => (
            <MenuItem
              key={action.label}
              icon={action.icon}
              danger={action.danger}
              onClick={() => setOpen(action)}
            >
              {action.label}
            </MenuItem>
          ))}
        </RowMenu>
      )}
      {as === 'buttons' &&
        offered.map((action) => (
          <Button
            key={action.label}
            onClick={() => setOpen(action)}
            className={action.danger ? 'text-danger' : undefined}
          >
            {action.icon}
            {action.label}
          </Button>
        ))}
      {open?.dialog(() => setOpen(null))}
    </>
  );
}

/** The button that adds a record to a list. */
export function AddButton({ label, children }: { label: string; children: OpenDialog }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button variant="primary" onClick={() => setOpen(true)}>
        <Plus />
        {label}
      </Button>
      {open && children(() => setOpen(false))}
    </>
  );
}
