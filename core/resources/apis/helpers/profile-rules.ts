import type { Api } from '@/core/base/database/types';
import { invalidInput } from '@/core/base/errors';
import { DEFAULT_KEY_SOURCES } from '@/sdk/key-sources';
import type { ApiSettings } from './api-schemas';
import { routesOf } from './route-schemas';

const OWN_PERMISSIONS = 'The "meilisearch" profile checks a key’s actions and indexes';

export const NO_MEILISEARCH_ROUTES = `${OWN_PERMISSIONS}, so its API cannot have routes.`;

/** Refuses settings that the API's profile would ignore. It looks at the API as it will be after the change. */
export function assertFitsProfile(settings: ApiSettings, current?: Api): void {
  const {
    profile = current?.profile,
    routes = current ? routesOf(current) : [],
    strict_routes: strictRoutes = current?.strictRoutes,
    key_sources: keySources = current?.keySources ?? DEFAULT_KEY_SOURCES,
    meter = current?.meter ?? 'requests',
  } = settings;
  if (profile !== 'meilisearch') return;
  const problems = {
    routes: routes.length > 0 && NO_MEILISEARCH_ROUTES,
    strict_routes: strictRoutes && `${OWN_PERMISSIONS}, so its API cannot have strict routes.`,
    key_sources:
      keySources.toSorted().join() !== DEFAULT_KEY_SOURCES.toSorted().join() &&
      `The "meilisearch" profile takes keys only from the default sources, ${DEFAULT_KEY_SOURCES.join(' and ')}.`,
    meter:
      meter !== 'requests' &&
      'The "meilisearch" profile charges by the request, so its meter must be "requests".',
  };
  const details = Object.entries(problems).flatMap(([field, message]) => (message ? { field, message } : []));
  if (details.length > 0) throw invalidInput(details);
}
