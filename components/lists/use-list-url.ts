'use client';

import { usePathname, useSearchParams } from 'next/navigation';

export interface ListUrl {
  get(name: string): string;
  /** The list's URL with these parameters changed, from its first page. An empty value removes one. */
  with(changes: Record<string, string>): string;
}

/** A list keeps its search, filters, order and page in the URL, so that they survive reload and can be shared. */
export function useListUrl(): ListUrl {
  const pathname = usePathname();
  const params = useSearchParams();
  return {
    get: (name) => params.get(name) ?? '',
    with(changes) {
      const entries = Object.entries({ ...Object.fromEntries(params), cursor: '', ...changes });
      const query = new URLSearchParams(entries.filter(([, value]) => value !== '')).toString();
      return query ? `${pathname}?${query}` : pathname;
    },
  };
}
