'use client';

import type { ReactNode } from 'react';
import { Toaster as Sonner } from 'sonner';

export function Toaster(): ReactNode {
  const toast =
    'flex w-full items-center gap-2.5 rounded-lg border bg-surface px-4 py-3 font-sans text-sm text-ink shadow-lg wrap-anywhere';
  const classNames = { toast, success: '[&_svg]:text-success', error: '[&_svg]:text-danger' };
  return <Sonner toastOptions={{ unstyled: true, classNames }} />;
}
