import type { ReactNode } from 'react';
import { Brand } from '@/components/shell/brand';
import { AccentColor } from '@/components/shell/branding';
import { loadBranding } from '../_operations/branding';

export { generateMetadata } from '../_operations/branding';

/** The pages for someone who is not signed in. Customers see them, so they carry the team's name and colour. */
export default async function EntryLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { team_name, accent_color } = await loadBranding();
  return (
    <main className="mx-auto flex min-h-dvh max-w-md flex-col justify-center gap-6 px-4 pt-10 pb-24">
      <AccentColor color={accent_color} />
      <div className="flex justify-center">
        <Brand name={team_name} />
      </div>
      <div className="grid grid-cols-1 gap-5 rounded-2xl border bg-surface p-6 shadow-sm sm:p-8">
        {children}
      </div>
    </main>
  );
}
