'use client';

import { usePathname } from 'next/navigation';
import { createContext, Fragment, type ReactNode, use, useState } from 'react';

export type OpenDialog = (close: () => void) => ReactNode;

const Context = createContext<((dialog: OpenDialog) => void) | null>(null);

/** Returns a function that shows a dialog, in place of any that is open. */
export function useDialogs(): (dialog: OpenDialog) => void {
  const show = use(Context);
  if (!show) throw new Error('Dialogs need a <DialogHost> above them.');
  return show;
}

/**
 * Dialogs live here and not under their buttons, because a refresh can take the button away (the row was
 * deleted, the list is no longer empty) while the dialog still has something to show. Leaving the page ends one.
 */
export function DialogHost({ children }: { children: ReactNode }): ReactNode {
  const pathname = usePathname();
  const [open, setOpen] = useState<{ dialog: OpenDialog; pathname: string; key: number } | null>(null);
  if (open && open.pathname !== pathname) setOpen(null);
  return (
    <Context value={(dialog) => setOpen({ dialog, pathname, key: performance.now() })}>
      {children}
      {open && <Fragment key={open.key}>{open.dialog(() => setOpen(null))}</Fragment>}
    </Context>
  );
}
