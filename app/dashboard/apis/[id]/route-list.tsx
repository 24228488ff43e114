import { Route } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SearchParams } from '@/app/_operations/load';
import { actionsColumn, List } from '@/components/lists/list';
import { SearchBox } from '@/components/lists/search-box';
import { Badge, Chips } from '@/components/ui/badge';
import { Muted } from '@/components/ui/card';
import { EmptyState } from '@/components/ui/empty-state';
import { Section } from '@/components/ui/section';
import { counted } from '@/core/base/input/words';
import { type ApiRoute, routeName } from '@/core/checking/routes/route';
import type { ApiView } from '@/core/resources/apis/helpers/api-view';
import { routeInWords, termsInWords } from '@/core/resources/apis/helpers/route-words';
import { AddRoutes, RouteActions } from './route-actions';

const PAGE_SIZE = 50;
/** This many routes are found faster by eye than with a search box. */
const FEW = 8;

export function RouteList({ api, query }: { api: ApiView; query: Awaited<SearchParams> }): ReactNode {
  const { id, routes, strict_routes } = api;
  const isMetered = api.meter !== 'requests';
  const words = String(query.search ?? '')
    .toLowerCase()
    .split(/\s+/)
    .filter(Boolean);
  const found = routes
    .filter((route) => words.every((word) => routeInWords(route).toLowerCase().includes(word)))
    .sort(
      (a, b) =>
        a.path.localeCompare(b.path, 'en', { numeric: true }) ||
        routeName(a).localeCompare(routeName(b), 'en'),
    );
  // Removing the only route of the last page must lead to the page before it.
  const last = Math.max(1, Math.ceil(found.length / PAGE_SIZE));
  const number = Math.min(Math.max(1, Math.trunc(Number(query.cursor)) || 1), last);
  const others = strict_routes
    ? 'Requests that no route matches are refused.'
    : 'Requests that no route matches need the scope for their method and resource.';
  return (
    <Section
      title="Routes"
      description={
        routes.length > 0 &&
        `${counted(routes.length, 'route')}, of which the most specific applies. ${others}`
      }
      aside={<AddRoutes id={id} isMetered={isMetered} />}
    >
      <List
        page={{
          items: found
            .slice((number - 1) * PAGE_SIZE, number * PAGE_SIZE)
            .map((route) => ({ id: routeName(route), route })),
          filtered: words.length > 0,
          previous_cursor: number > 1 ? String(number - 1) : null,
          next_cursor: number < last ? String(number + 1) : null,
        }}
        toolbar={
          (routes.length > FEW || words.length > 0) && (
            <SearchBox label="Search routes" placeholder="Search by method, path, scope or “public”" />
          )
        }
        empty={
          <EmptyState as="h3" icon={<Route />} title="No routes yet">
            Add a route to give a path its own scopes or cost, or to make it public. You can also import them
            from an OpenAPI document.
          </EmptyState>
        }
        columns={[
          { header: 'Route', grows: true, cell: ({ route }) => <RouteCell route={route} /> },
          { header: 'Access', from: 'md', cell: ({ route }) => <Access route={route} /> },
          {
            header: isMetered ? 'Reserve' : 'Cost',
            from: 'md',
            cell: ({ route }) =>
              route.public || route.cost === 0 ? (
                'Free'
              ) : route.cost === undefined ? (
                <Muted>{counted(isMetered ? api.reserve : 1, 'unit')}</Muted>
              ) : (
                counted(route.cost, 'unit')
              ),
          },
          actionsColumn<{ route: ApiRoute }>(({ route }) => (
            <RouteActions id={id} isMetered={isMetered} route={route} />
          )),
        ]}
      />
    </Section>
  );
}

function RouteCell({ route }: { route: ApiRoute }): ReactNode {
  return (
    <div className="flex items-baseline gap-2 whitespace-normal">
      <code className="min-w-14 shrink-0 text-xs font-medium text-muted">{route.method ?? 'ANY'}</code>{' '}
      <div className="min-w-0 wrap-anywhere">
        <code>{route.path}</code>
        <span className="block text-xs text-muted first-letter:uppercase md:hidden">
          {termsInWords(route)}
        </span>
      </div>
    </div>
  );
}

function Access({ route: { scopes, public: isPublic } }: { route: ApiRoute }): ReactNode {
  if (isPublic) return <Badge tone="warning">Public</Badge>;
  if (!scopes) return <Muted>Default scope</Muted>;
  return scopes.length > 0 ? (
    <div className="w-44 whitespace-normal">
      <Chips values={scopes} />
    </div>
  ) : (
    'Any key'
  );
}
