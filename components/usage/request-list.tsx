import { Activity } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RequestView } from '@/core/workflows/usage/list-requests';
import { keyName } from '../keys/key-labels';
import { List, type ListProps, NameCell } from '../lists/list';
import { Badge } from '../ui/badge';
import { Muted } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { Time } from '../ui/time';
import { detailsOf, resultOf } from './request-words';

interface Props {
  page: ListProps<RequestView>['page'];
  /** Where keys have their pages. Without it, the requests are all of one key. */
  keysPath?: string | undefined;
  toolbar?: ReactNode;
  emptyTitle?: string;
}

export function RequestList({
  page,
  keysPath,
  toolbar,
  emptyTitle = 'No requests logged',
}: Props): ReactNode {
  return (
    <List
      page={page}
      toolbar={toolbar}
      empty={
        <EmptyState icon={<Activity />} title={emptyTitle}>
          A request shows here seconds after its key is checked, with the reason if it was refused.
        </EmptyState>
      }
      columns={[
        { header: 'Result', from: 'sm', cell: (request) => <Result request={request} /> },
        { header: 'Request', grows: true, cell: (request) => <RequestCell request={request} /> },
        keysPath !== undefined && {
          header: 'Key',
          from: 'md',
          cell: ({ key_id, key_name, key_prefix }) => (
            <div className="w-36 xl:w-44">
              {key_id ? (
                <NameCell
                  href={`${keysPath}/${key_id}`}
                  name={keyName({ name: key_name })}
                  detail={<code>{key_prefix}…</code>}
                />
              ) : (
                <Muted>Unknown</Muted>
              )}
            </div>
          ),
        },
        {
          header: 'From',
          from: keysPath ? 'xl' : 'md',
          cell: ({ ip, user_agent }) => (
            <div className="w-48">
              <NameCell
                name={ip ?? 'Not known'}
                detail={user_agent && <span title={user_agent}>{user_agent}</span>}
              />
            </div>
          ),
        },
        { header: 'When', cell: (request) => <Time value={request.at} /> },
      ]}
    />
  );
}

function Result({ request }: { request: RequestView }): ReactNode {
  const { tone, words } = resultOf(request);
  return <Badge tone={tone}>{words}</Badge>;
}

function RequestCell({ request }: { request: RequestView }): ReactNode {
  const { method, path, api, reason, management } = request;
  const details = detailsOf(request);
  const line = [method, path].filter(Boolean).join(' ');
  return (
    <>
      <span title={line} className="block truncate">
        {line ? (
          <code>{line}</code>
        ) : (
          <Muted>{management ? 'A call to manage or verify keys' : 'A check of the key'}</Muted>
        )}
        {api && <Muted> · {api}</Muted>}
      </span>
      <span className="mt-0.5 block sm:hidden">
        <Result request={request} />
      </span>
      {details && <span className="mt-0.5 block text-xs whitespace-normal text-muted">{details}</span>}
      {reason && (
        <span className="mt-0.5 block text-xs wrap-anywhere whitespace-normal text-muted">{reason}</span>
      )}
    </>
  );
}
