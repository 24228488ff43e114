import { clsx } from 'clsx';
import { ChevronDown } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';

/** 16px on phones, where iOS would zoom in on anything smaller. */
export const CONTROL =
  'w-full min-w-0 rounded-lg border border-edge bg-surface px-3 text-base shadow-xs -outline-offset-1 placeholder:text-muted/80 disabled:bg-subtle disabled:text-muted aria-invalid:border-danger sm:text-sm';

export function Input({ className, ...props }: ComponentProps<'input'>): ReactNode {
  return <input className={clsx(CONTROL, 'h-9', className)} {...props} />;
}

export function Textarea({ className, ...props }: ComponentProps<'textarea'>): ReactNode {
  return <textarea rows={2} className={clsx(CONTROL, 'block py-2', className)} {...props} />;
}

export type Choice = readonly [value: string, label: string];

export function Select({
  choices,
  className,
  ...props
}: ComponentProps<'select'> & { choices: readonly Choice[] }): ReactNode {
  return (
    <span className={clsx('relative block min-w-0', className)}>
      <select className={clsx(CONTROL, 'h-9 appearance-none truncate pr-8')} {...props}>
        {choices.map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
      <ChevronDown className="pointer-events-none absolute top-2.5 right-2.5 size-4 text-muted" />
    </span>
  );
}

export function Checkbox({
  label,
  hint,
  ...props
}: ComponentProps<'input'> & { label: ReactNode; hint?: ReactNode }): ReactNode {
  return (
    <label className="flex cursor-pointer items-start gap-2.5 has-disabled:cursor-default">
      <input type="checkbox" className="mt-0.5 size-4 shrink-0 accent-accent" {...props} />
      <span className="min-w-0 wrap-anywhere">
        {label}
        {hint && <span className="block text-xs text-muted">{hint}</span>}
      </span>
    </label>
  );
}
