'use client';

import { Check, Copy } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { toast } from 'sonner';
import { Button } from './button';

interface Props {
  /** What is being copied, such as "key". */
  label: string;
  text: string;
  onCopied?: () => void;
}

/** Text in monospace, with a button that copies it and says so. */
export function Copyable({ label, text, onCopied }: Props): ReactNode {
  const code = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), 2000);
    return () => clearTimeout(timer);
  }, [copied]);

  async function copy(): Promise<void> {
    if (!code.current || !(await copyTextOf(code.current)))
      return void toast.error('Press Ctrl+C to copy the selected text.');
    setCopied(true);
    onCopied?.();
  }

  return (
    <div className="flex flex-wrap items-start justify-end gap-2">
      <code
        ref={code}
        aria-label={label}
        role="textbox"
        aria-readonly
        onCopy={onCopied}
        className="min-w-0 flex-1 basis-56 rounded-lg border bg-subtle px-3 py-[7px] text-[13px] leading-5 break-all whitespace-pre-wrap select-all"
      >
        {text}
      </code>
      <Button onClick={() => void copy()} className="w-24">
        {copied ? <Check className="text-success" /> : <Copy />}
        <span aria-live="polite">{copied ? 'Copied' : 'Copy'}</span>
        <span className="sr-only"> {label}</span>
      </Button>
    </div>
  );
}

async function copyTextOf(element: HTMLElement): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(element.textContent);
    return true;
  } catch {
    // Browsers offer the clipboard API only on HTTPS and localhost.
    window.getSelection()?.selectAllChildren(element);
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- nothing else copies on plain HTTP
    return document.execCommand('copy');
  }
}
