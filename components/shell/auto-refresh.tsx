'use client';

import { useRouter } from 'next/navigation';
import { useEffect } from 'react';

const EVERY_MS = 5000;

/** Keeps "last used" and the charts current while the page is in view. */
export function AutoRefresh(): null {
  const router = useRouter();
  useEffect(() => {
    // A refresh that fails reloads the page, which must not happen under a form or a key shown once.
    const busy = (): boolean =>
      document.hidden || document.querySelector('[role=dialog], [role=menu]') !== null;
    const refresh = (): void => {
      if (!busy() && navigator.onLine) router.refresh();
    };
    const timer = setInterval(refresh, EVERY_MS);
    window.addEventListener('focus', refresh);
    return () => {
      clearInterval(timer);
      window.removeEventListener('focus', refresh);
    };
  }, [router]);
  return null;
}
