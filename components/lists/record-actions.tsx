'use client';

import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, ButtonLink } from '../ui/button';
import { type OpenDialog, useDialogs } from '../ui/dialog-host';
import { MenuItem, MenuLink, RowMenu } from '../ui/menu';

export type RecordAction = { label: string; icon: ReactNode } & (
  { href: string } | { danger?: boolean; dialog: OpenDialog }
);

interface Props {
  /** A menu in a table's row, or buttons on the record's own page. */
  as: 'menu' | 'buttons';
  subject: string;
  actions: (RecordAction | false)[];
}

/** What can be done to one record. */
export function RecordActions({ as, subject, actions }: Props): ReactNode {
  const show = useDialogs();
  const offered = actions.filter((action) => action !== false);
  if (as === 'buttons') {
    return offered.map((action) =>
      'href' in action ? (
        <ButtonLink key={action.label} href={action.href}>
          {action.icon}
          {action.label}
        </ButtonLink>
      ) : (
        <Button
          key={action.label}
          onClick={() => show(action.dialog)}
          className={action.danger ? 'text-danger' : undefined}
        >
          {action.icon}
          {action.label}
        </Button>
      ),
    );
  }
  if (offered.length === 0) return null;
  return (
    <RowMenu subject={subject}>
      {offered.map((action) =>
        'href' in action ? (
          <MenuLink key={action.label} icon={action.icon} href={action.href}>
            {action.label}
          </MenuLink>
        ) : (
          <MenuItem
            key={action.label}
            icon={action.icon}
            danger={action.danger}
            onClick={() => show(action.dialog)}
          >
            {action.label}
          </MenuItem>
        ),
      )}
    </RowMenu>
  );
}

/** The button that adds a record to a list. */
export function AddButton({ label, children }: { label: string; children: OpenDialog }): ReactNode {
  const show = useDialogs();
  return (
    <Button variant="primary" onClick={() => show(children)}>
      <Plus />
      {label}
    </Button>
  );
}
