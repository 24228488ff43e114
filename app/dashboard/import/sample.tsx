import type { ReactNode } from 'react';
import { List, NameCell } from '@/components/lists/list';
import { Badge, Chips } from '@/components/ui/badge';
import { Muted } from '@/components/ui/card';
import { exactTime } from '@/components/ui/time';
import type { ImportView } from '@/core/workflows/imports/helpers/import-view';
import { limitsOf } from '@/core/workflows/imports/helpers/sample-limits';

const STATUSES = {
  active: <Badge tone="success">Active</Badge>,
  paused: <Badge tone="warning">Paused</Badge>,
  expired: <Badge>Expired</Badge>,
  revoked: <Badge tone="danger">Revoked</Badge>,
};

/** Exact times, not relative ones: this is where a misread date would be seen. */
export function Sample({ sample, counts }: Pick<ImportView, 'sample' | 'counts'>): ReactNode {
  if (sample.length === 0) return null;
  const items = sample.map((key, index) => ({ ...key, id: String(index) }));
  return (
    <div>
      <List
        page={{ items }}
        empty={null}
        columns={[
          { header: 'Line', from: 'sm', cell: (key) => <Muted>{key.line}</Muted> },
          {
            header: 'Key',
            grows: true,
            cell: (key) => (
              <>
                <NameCell name={key.name ?? 'Unnamed'} detail={<code>{key.key_prefix}…</code>} />
                <span className="block text-xs whitespace-normal">
                  {limitsOf(key) ?? <Muted>No limits of its own</Muted>}
                </span>
              </>
            ),
          },
          {
            header: 'Owner',
            from: 'md',
            grows: true,
            cell({ owner_email, external_id }) {
              if (owner_email) return <NameCell name={owner_email} detail={external_id} />;
              return external_id ? (
                <NameCell name={external_id} detail="External ID" />
              ) : (
                <Muted>Service key</Muted>
              );
            },
          },
          {
            header: 'Scopes',
            from: 'sm',
            cell: (key) =>
              key.scopes.length > 0 ? <Chips values={key.scopes} max={2} /> : <Muted>None</Muted>,
          },
          {
            header: 'Expires',
            from: 'xl',
            cell: (key) => (key.expires_at ? exactTime(key.expires_at) : <Muted>Never</Muted>),
          },
          {
            header: 'Status',
            cell: (key) => STATUSES[key.paused && key.status === 'active' ? 'paused' : key.status],
          },
        ]}
      />
      {counts.new_keys > sample.length && (
        <p className="mt-2 text-xs text-muted">
          The first {sample.length} of {counts.new_keys.toLocaleString('en')} new keys.
        </p>
      )}
    </div>
  );
}
