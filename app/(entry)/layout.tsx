import type { ReactNode } from 'react';
import { Brand } from '@/components/shell/brand';

/** The pages for someone who is not signed in. */
export default function EntryLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <main className="mx-auto flex min-h-dvh max-w-md flex-col justify-center gap-6 px-4 pt-10 pb-24">
      <div className="flex justify-center">
        <Brand name="Keyward" />
      </div>
      <div className="grid grid-cols-1 gap-5 rounded-2xl border bg-surface p-6 shadow-sm sm:p-8">
        {children}
      </div>
    </main>
  );
}
