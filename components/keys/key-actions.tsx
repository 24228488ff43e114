'use client';

import { Ban, Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import type { KeyView } from '@/core/keys/key-view';
import { RecordActions } from '../lists/record-actions';
import { EditKeyDialog } from './edit-key-dialog';
import { keyName } from './key-labels';
import { RevokeKeyDialog } from './revoke-key-dialog';

export function KeyActions({ apiKey, as }: { apiKey: KeyView; as: 'menu' | 'buttons' }): ReactNode {
  const alive = apiKey.status !== 'revoked';
  return (
    <RecordActions
      as={as}
      subject={keyName(apiKey)}
      actions={[
        alive && {
          label: 'Edit',
          icon: <Pencil />,
          dialog: (close) => <EditKeyDialog apiKey={apiKey} onClose={close} />,
        },
        alive && {
          label: 'Revoke',
          icon: <Ban />,
          danger: true,
          dialog: (close) => <RevokeKeyDialog apiKey={apiKey} onClose={close} />,
        },
      ]}
    />
  );
}
