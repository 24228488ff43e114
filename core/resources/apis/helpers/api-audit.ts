import type { Api } from '@/core/base/database/types';
import type { ApiRoute } from '@/core/checking/routes/route';
import type { AuditEntry } from '@/core/operations/audit-entry';
import { toApiView } from './api-view';
import { compareRoutes } from './route-changes';
import { routesOf } from './route-schemas';
import { routeInWords } from './route-words';

const MAX_LISTED_ROUTES = 50;
const MAX_LINE_LENGTH = 300;

export function aboutApi({ id, slug }: Api): Pick<AuditEntry, 'tenantId' | 'target'> {
  return { tenantId: null, target: { id, name: slug } };
}

/** The audit entry for a change to an API. Of its routes, it has their number and only those that changed. */
export function apiAudit(
  api: Api,
  { before, after }: { before?: Api; after?: Api },
  more?: object,
): AuditEntry {
  const { added, changed, removed } = compareRoutes(
    before ? routesOf(before) : [],
    after ? routesOf(after) : [],
  );
  return {
    ...aboutApi(api),
    before: before && audited(before, [...changed.map((change) => change.before), ...removed]),
    after: after && { ...audited(after, [...changed.map((change) => change.after), ...added]), ...more },
  };
}

function audited(api: Api, changedRoutes: ApiRoute[]): object {
  const view = toApiView(api);
  delete view.warnings;
  return { ...view, route_count: view.routes.length, routes: listed(changedRoutes) };
}

/** Public routes come first, since they matter most to whoever reads a list that was cut short. */
function listed(routes: ApiRoute[]): string[] {
  const lines = [...routes.filter((route) => route.public), ...routes.filter((route) => !route.public)]
    .slice(0, MAX_LISTED_ROUTES)
    .map(routeInWords)
    .map((line) =>
      line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH).toWellFormed()}…` : line,
    );
  const rest = routes.length - lines.length;
  return rest > 0 ? [...lines, `and ${rest.toLocaleString('en')} more`] : lines;
}
