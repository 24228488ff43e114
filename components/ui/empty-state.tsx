import type { ReactNode } from 'react';

interface Props {
  as?: 'h1' | 'h2' | 'h3';
  icon: ReactNode;
  title: string;
  action?: ReactNode;
  children: ReactNode;
}

export function EmptyState({ as: Heading = 'h2', icon, title, action, children }: Props): ReactNode {
  return (
    <div className="mx-auto flex max-w-md flex-col items-center px-4 py-14 text-center">
      <span className="grid size-11 place-items-center rounded-xl border bg-subtle text-muted [&>svg]:size-5">
        {icon}
      </span>
      <Heading className="mt-4 text-base font-semibold">{title}</Heading>
      <p className="mt-1 text-balance text-muted">{children}</p>
      {action && <div className="mt-5">{action}</div>}
    </div>
  );
}
