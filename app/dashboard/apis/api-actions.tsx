'use client';

import { Route, Terminal } from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import type { Named } from '@/components/forms/record-field';
import { AddButton, RecordActions } from '@/components/lists/record-actions';
import type { ApiSummary } from '@/core/resources/apis/helpers/api-view';
import { edit, remove } from '../common-actions';
import { deleteApiAction } from './actions';
import { ApiDialog } from './api-dialog';
import { CallDialog } from './call-dialog';

export function AddApi(): ReactNode {
  return <AddButton label="Add API">{(close) => <ApiDialog tenants={[]} onClose={close} />}</AddButton>;
}

interface Props {
  api: ApiSummary;
  tenants: Named[];
  as: 'menu' | 'buttons';
}

export function ApiActions({ api, tenants, as }: Props): ReactNode {
  const router = useRouter();
  const effect =
    'The gateway stops serving it. A proxy or middleware that still names it accepts the same keys as before.';
  return (
    <RecordActions
      as={as}
      subject={api.slug}
      actions={[
        api.upstream_url !== null && {
          label: 'Call it',
          icon: <Terminal />,
          dialog: (close) => <CallDialog api={api} onClose={close} />,
        },
        as === 'menu' &&
          api.profile === 'standard' && {
            label: 'Routes',
            icon: <Route />,
            href: `/dashboard/apis/${api.id}`,
          },
        edit((close) => <ApiDialog api={api} tenants={tenants} onClose={close} />),
        remove({ kind: 'API', id: api.id, name: api.slug }, deleteApiAction, effect, {
          onDone: () => as === 'buttons' && router.push('/dashboard/apis'),
        }),
      ]}
    />
  );
}
