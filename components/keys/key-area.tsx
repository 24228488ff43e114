'use client';

import { usePathname, useRouter } from 'next/navigation';
import { createContext, type ReactNode, use, useState } from 'react';
import type { IssuedKeyView, KeyView } from '@/core/keys/key-view';
import type { Action } from '../forms/action';
import { ShownOnceDialog } from './shown-once-dialog';

interface Props {
  /** The list of keys. A key's own page is beneath it. */
  path: string;
  publicUrl: string;
  actions: {
    create: Action<IssuedKeyView>;
    update: Action<KeyView>;
    revoke: Action<unknown>;
    lookUp: Action<KeyView>;
  };
}

interface KeyArea extends Props {
  showOnce: (key: IssuedKeyView) => void;
}

const Context = createContext<KeyArea | null>(null);

export function useKeyArea(): KeyArea {
  const area = use(Context);
  if (!area) throw new Error('Key components need a <KeyAreaProvider> above them.');
  return area;
}

/**
 * Tells the shared key components which area they are in. It also holds a new key's plaintext, in memory only,
 * because the button that made the key may be gone once the page has refreshed.
 */
export function KeyAreaProvider({ children, ...area }: Props & { children: ReactNode }): ReactNode {
  const router = useRouter();
  const pathname = usePathname();
  const [issued, setIssued] = useState<{ key: IssuedKeyView; pathname: string } | null>(null);
  if (issued && issued.pathname !== pathname) setIssued(null);

  function forget(): void {
    setIssued(null);
    router.refresh();
  }

  return (
    <Context value={{ ...area, showOnce: (key) => setIssued({ key, pathname }) }}>
      {children}
      {issued && (
        <ShownOnceDialog
          issued={issued.key}
          publicUrl={area.publicUrl}
          onClose={forget}
          onLeave={() => setIssued(null)}
        />
      )}
    </Context>
  );
}
