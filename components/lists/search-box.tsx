'use client';

import { Search } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { type ReactNode, useEffect, useRef } from 'react';
import { looksSecret } from '@/core/keys/key-format';
import { Input } from '../ui/controls';
import { useListUrl } from './use-list-url';

const TYPING_PAUSE_MS = 250;

interface Props {
  label: string;
  placeholder: string;
  /** Gets anything that looks like a key, which never goes into the URL. */
  onSecret?: (secret: string) => void;
}

export function SearchBox({ label, placeholder, onSecret }: Props): ReactNode {
  const url = useListUrl();
  const router = useRouter();
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const current = url.get('search');

  // Back and "Clear filters" change the URL under the box. While someone types, the box leads instead.
  useEffect(() => {
    if (input.current && document.activeElement !== input.current) input.current.value = current;
  }, [current]);
  useEffect(() => () => clearTimeout(timer.current), []);

  function search(box: HTMLInputElement): void {
    const text = box.value.trim();
    if (!looksSecret(text)) return router.replace(url.with({ search: text }));
    box.value = '';
    onSecret?.(text);
  }

  return (
    <div role="search" className="relative w-full sm:w-80">
      <Search className="pointer-events-none absolute top-2.5 left-3 size-4 text-muted" />
      <Input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={placeholder}
        defaultValue={current}
        maxLength={200}
        autoComplete="off"
        spellCheck={false}
        className="pl-9"
        onChange={({ target }) => {
          clearTimeout(timer.current);
          timer.current = setTimeout(() => search(target), TYPING_PAUSE_MS);
        }}
      />
    </div>
  );
}
