'use client';

import { type ReactNode, useEffect, useState } from 'react';
import type { RouteScope } from '@/core/resources/apis/list-route-scopes';
import { call } from '../forms/action';
import { Checkbox, Input } from '../ui/controls';
import { useKeyArea } from './key-area';

/** With more scopes than this, the list scrolls and has a search box. */
const FEW = 8;
const MAX_SHOWN = 200;

/** The scopes that the APIs' routes need. There are none until they have loaded, or if that fails. */
export function useRouteScopes(tenantId: string | null | undefined): RouteScope[] {
  const { listRouteScopes } = useKeyArea().actions;
  const [loaded, setLoaded] = useState<{ tenantId: typeof tenantId; scopes: RouteScope[] }>();
  useEffect(() => {
    if (loaded && loaded.tenantId === tenantId) return;
    void call(listRouteScopes, { tenant_id: tenantId ?? undefined }).then(({ value = [] }) =>
      setLoaded({ tenantId, scopes: value }),
    );
  }, [listRouteScopes, tenantId, loaded]);
  return loaded?.scopes ?? [];
}

interface Props {
  scopes: RouteScope[];
  chosen: string[];
  onToggle: (scope: string, on: boolean) => void;
}

export function RouteScopes({ scopes, chosen, onToggle }: Props): ReactNode {
  const [search, setSearch] = useState('');
  if (scopes.length === 0) return null;
  const isLong = scopes.length > FEW;
  const wanted = isLong ? search.trim().toLowerCase() : '';
  const found = scopes.filter(({ scope, description }) =>
    `${scope} ${description ?? ''}`.toLowerCase().includes(wanted),
  );
  return (
    <div
      role="group"
      aria-label="Scopes of specific routes"
      className="mt-3 grid grid-cols-1 gap-2 border-t pt-3"
    >
      {isLong && (
        <Input
          type="search"
          aria-label="Search scopes"
          placeholder={`Search ${scopes.length.toLocaleString('en')} more scopes`}
          value={search}
          onChange={({ target }) => setSearch(target.value)}
          onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
        />
      )}
      <div
        className={`grid grid-cols-1 gap-x-4 gap-y-2 sm:grid-cols-2 ${isLong ? '-m-1 max-h-52 overflow-y-auto p-1' : ''}`}
      >
        {found.slice(0, MAX_SHOWN).map(({ scope, description }) => (
          <Checkbox
            key={scope}
            label={<code>{scope}</code>}
            hint={description}
            checked={chosen.includes(scope)}
            onChange={({ target }) => onToggle(scope, target.checked)}
          />
        ))}
      </div>
      <p role="status" className="text-xs text-muted empty:hidden">
        {found.length === 0 && 'No scope matches.'}
        {found.length > MAX_SHOWN && `These are the first ${MAX_SHOWN}. Search to find the others.`}
      </p>
    </div>
  );
}
