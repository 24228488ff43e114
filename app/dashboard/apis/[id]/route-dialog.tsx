'use client';

import type { ReactNode } from 'react';
import { useWatch } from 'react-hook-form';
import { SelectField, TextField, typedNumber } from '@/components/forms/fields';
import { FormDialog } from '@/components/forms/form-dialog';
import { Notice } from '@/components/ui/notice';
import { splitList } from '@/core/base/input/fields';
import type { ApiRoute } from '@/core/checking/routes/route';
import { scopeWarnings } from '@/core/checking/verification/scopes';
import { saveRouteInput } from '@/core/resources/apis/helpers/route-schemas';
import { saveRouteAction } from '../actions';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];

const ACCESS = {
  default: 'Keys with the scope for the method and resource',
  scopes: 'Keys with the scopes that I list',
  any: 'Any working key',
  public: 'Anyone, with no key',
};

interface Values {
  access: keyof typeof ACCESS;
  route: Record<'method' | 'path' | 'scopes' | 'cost', string>;
}

interface Props {
  id: string;
  isMetered: boolean;
  /** The route to edit. Without one, a route is added. */
  route?: ApiRoute;
  onClose: () => void;
}

function accessOf({ scopes, public: isPublic }: Partial<ApiRoute> = {}): Values['access'] {
  if (isPublic) return 'public';
  if (!scopes) return 'default';
  return scopes.length > 0 ? 'scopes' : 'any';
}

/** An empty list would admit any key, so an empty box becomes one blank scope, which the schema refuses. */
function scopesOf({ access, route }: Values): string[] | undefined {
  if (access !== 'scopes') return access === 'any' ? [] : undefined;
  const scopes = splitList(route.scopes);
  return scopes.length > 0 ? scopes : [''];
}

export function RouteDialog({ id, isMetered, route, onClose }: Props): ReactNode {
  const methods = [...new Set([...METHODS, route?.method ?? 'GET'])];
  const defaults: Values = {
    access: accessOf(route),
    route: {
      method: route ? (route.method ?? '') : 'GET',
      path: route?.path ?? '',
      scopes: route?.scopes?.join(', ') ?? '',
      cost: String(route?.cost ?? ''),
    },
  };
  return (
    <FormDialog
      title={route ? 'Edit route' : 'New route'}
      submit={route ? 'Save changes' : 'Create route'}
      done={route ? 'Route saved' : 'Route created'}
      schema={saveRouteInput}
      defaults={defaults}
      toInput={(values) => ({
        id,
        route: {
          method: values.route.method,
          path: values.route.path,
          scopes: scopesOf(values),
          cost: values.access === 'public' ? null : typedNumber(values.route.cost),
          public: values.access === 'public',
        },
        replaces: route && { method: route.method, path: route.path },
      })}
      action={saveRouteAction}
      onClose={onClose}
    >
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-[8rem_minmax(0,1fr)]">
        <SelectField
          name="route.method"
          label="Method"
          choices={[['', 'Any'], ...methods.map((it) => [it, it] as const)]}
        />
        <TextField
          name="route.path"
          label="Path"
          placeholder="/orders/{id}"
          autoCapitalize="none"
          spellCheck={false}
          className="font-mono"
          hint="What follows the mount path. {name} matches one segment, and a final * matches the rest."
        />
      </div>
      <Terms isMetered={isMetered} />
    </FormDialog>
  );
}

function Terms({ isMetered }: Pick<Props, 'isMetered'>): ReactNode {
  const [access, scopes] = useWatch<Values, ['access', 'route.scopes']>({ name: ['access', 'route.scopes'] });
  const warnings = access === 'scopes' ? scopeWarnings(splitList(scopes)) : [];
  return (
    <>
      <SelectField name="access" label="Who can call it" choices={Object.entries(ACCESS)} />
      {access === 'scopes' && (
        <TextField
          name="route.scopes"
          label="Scopes"
          placeholder="orders:read"
          autoCapitalize="none"
          spellCheck={false}
          hint="A key needs all of them."
        />
      )}
      {warnings.length > 0 && <Notice tone="warning">{warnings.join(' ')}</Notice>}
      {access === 'public' ? (
        <Notice tone="warning">No key is checked, so these requests have no limits and cost nothing.</Notice>
      ) : (
        <TextField
          name="route.cost"
          label="Cost"
          optional
          inputMode="numeric"
          placeholder={isMetered ? 'The API’s reserve' : '1'}
          hint={
            isMetered
              ? 'The units that are held in place of the API’s reserve. 0 makes the route free.'
              : 'The units that a request costs. 0 makes the route free.'
          }
        />
      )}
    </>
  );
}
