import type { ReactNode } from 'react';
import { Chips } from '@/components/ui/badge';
import { Card } from '@/components/ui/card';

const GROUPS: [columns: string[], meaning: string][] = [
  [['key'], 'The key itself, in any format. It is hashed as it arrives and never stored.'],
  [
    ['hash', 'prefix'],
    'In place of the key: its SHA-256 or SHA-512 hash, or its bcrypt or PBKDF2 hash together with its first few characters.',
  ],
  [
    ['owner_email'],
    'The owner’s email. A user is created if none matches. Without it, the key is a service key.',
  ],
  [['name', 'scopes', 'expires_at', 'status'], 'Optional. A key with no scopes gets “*”.'],
];

export function FileGuide(): ReactNode {
  return (
    <Card title="Columns" description="Common alternative names work too, such as “API Key” or “Email”.">
      <dl className="grid gap-3">
        {GROUPS.map(([columns, meaning]) => (
          <div key={meaning}>
            <dt>
              <Chips values={columns} />
            </dt>
            <dd className="mt-1 text-muted">{meaning}</dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
