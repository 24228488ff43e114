'use client';

import { Trash2, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { FormDialog } from '@/components/forms/form-dialog';
import { AddButton, RecordActions } from '@/components/lists/record-actions';
import { Button } from '@/components/ui/button';
import { useDialogs } from '@/components/ui/dialog-host';
import { type ApiRoute, routeName } from '@/core/checking/routes/route';
import { removeRouteInput } from '@/core/resources/apis/helpers/route-schemas';
import { edit } from '../../common-actions';
import { removeRouteAction } from '../actions';
import { ImportDialog } from './import-dialog';
import { RouteDialog } from './route-dialog';

interface Props {
  id: string;
  isMetered: boolean;
}

export function AddRoutes(api: Props): ReactNode {
  const show = useDialogs();
  return (
    <>
      <Button onClick={() => show((close) => <ImportDialog id={api.id} onClose={close} />)}>
        <Upload />
        Import OpenAPI
      </Button>
      <AddButton label="Add Route">{(close) => <RouteDialog {...api} onClose={close} />}</AddButton>
    </>
  );
}

export function RouteActions({ route, ...api }: Props & { route: ApiRoute }): ReactNode {
  const name = routeName(route);
  return (
    <RecordActions
      as="menu"
      subject={name}
      actions={[
        edit((close) => <RouteDialog {...api} route={route} onClose={close} />),
        {
          label: 'Remove',
          icon: <Trash2 />,
          danger: true,
          dialog: (close) => (
            <FormDialog
              title={
                <>
                  Remove <bdi>{name}</bdi>?
                </>
              }
              description="Its requests will follow the next route that matches them, or be treated like any request with no route."
              submit="Remove route"
              danger
              done="Route removed"
              schema={removeRouteInput}
              defaults={{ id: api.id, route: { method: route.method, path: route.path } }}
              action={removeRouteAction}
              onClose={close}
            />
          ),
        },
      ]}
    />
  );
}
