import { clsx } from 'clsx';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { isOperator } from '@/app/_operations/load';
import { Card } from '@/components/ui/card';
import { Copyable } from '@/components/ui/copy';
import { Link } from '@/components/ui/link';
import { sharedRuntime } from '@/core/runtime';
import { AddKey } from '../keys/add-key';

export async function FirstRequestGuide({ hasKeys }: { hasKeys: boolean }): Promise<ReactNode> {
  const operator = await isOperator();
  const { publicUrl } = sharedRuntime().settings;
  return (
    <Card
      title="Verify your first request"
      description="It takes about a minute. This page then shows your traffic."
    >
      <ol className="grid max-w-4xl grid-cols-1 gap-6 pt-1">
        <Step number={1} title="Create a key" done={hasKeys}>
          <p className="text-muted">Keyward shows it once, and stores only its hash.</p>
          <div>
            <AddKey label={hasKeys ? 'Create another key' : 'Create your first key'} isOperator={operator} />
          </div>
        </Step>
        <Step number={2} title="Send a request with it">
          <p className="text-muted">Put your key in place of YOUR_KEY, and run this in a terminal.</p>
          <Copyable
            label="command"
            text={`curl -i "${publicUrl}/api/v1/auth?check=key" -H "Authorization: Bearer YOUR_KEY"`}
          />
        </Step>
        <Step number={3} title="Put Keyward in front of your API">
          <p className="text-muted">
            {operator ? (
              <Link href="/dashboard/apis" className="link">
                Add your API to the gateway
              </Link>
            ) : (
              'Ask an operator to add your API to the gateway'
            )}
            , point your reverse proxy at the auth hook, or call the verify route from your own server. The{' '}
            <Link href="/api-reference" className="link">
              API reference
            </Link>{' '}
            describes the last two.
          </p>
        </Step>
      </ol>
    </Card>
  );
}

interface StepProps {
  number: number;
  title: string;
  done?: boolean;
  children: ReactNode;
}

function Step({ number, title, done, children }: StepProps): ReactNode {
  return (
    <li className="flex gap-3">
      <span
        className={clsx(
          'grid size-6 shrink-0 place-items-center rounded-full text-xs font-medium',
          done ? 'bg-success/10 text-success' : 'border bg-subtle',
        )}
      >
        {done ? <Check role="img" aria-label="Done" className="size-3.5" /> : number}
      </span>
      <div className="grid min-w-0 flex-1 grid-cols-1 gap-2">
        <h3 className="-mb-1 leading-6 font-medium">{title}</h3>
        {children}
      </div>
    </li>
  );
}
