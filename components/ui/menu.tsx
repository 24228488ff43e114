'use client';

import { Menu as Base } from '@base-ui/react/menu';
import { clsx } from 'clsx';
import { Ellipsis } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { Button } from './button';
import { Link } from './link';

const ITEM = 'popup-item [&>svg]:size-4 [&>svg]:opacity-70';

export function Menu({ trigger, children }: { trigger: ReactElement; children: ReactNode }): ReactNode {
  return (
    <Base.Root>
      <Base.Trigger render={trigger} />
      <Base.Portal>
        <Base.Positioner align="end" sideOffset={4}>
          <Base.Popup className="min-w-48 popup">{children}</Base.Popup>
        </Base.Positioner>
      </Base.Portal>
    </Base.Root>
  );
}

/** The "…" menu at the end of a table's row. */
export function RowMenu({ subject, children }: { subject: string; children: ReactNode }): ReactNode {
  const trigger = (
    <Button variant="icon" aria-label={`Actions for ${subject}`} className="-my-1.5 -mr-2">
      <Ellipsis />
    </Button>
  );
  return <Menu trigger={trigger}>{children}</Menu>;
}

interface ItemProps {
  icon: ReactNode;
  children: ReactNode;
}

export function MenuItem({
  icon,
  danger,
  onClick,
  children,
}: ItemProps & { danger?: boolean; onClick: () => void }): ReactNode {
  return (
    <Base.Item onClick={onClick} className={clsx(ITEM, danger && 'text-danger')}>
      {icon}
      {children}
    </Base.Item>
  );
}

export function MenuLink({ icon, href, children }: ItemProps & { href: string }): ReactNode {
  return (
    <Base.LinkItem closeOnClick render={<Link href={href} />} className={ITEM}>
      {icon}
      {children}
    </Base.LinkItem>
  );
}

export function MenuSeparator(): ReactNode {
  return <Base.Separator className="-mx-1 my-1 border-t" />;
}
