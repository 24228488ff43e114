import { asArray, type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { CSV_TYPE } from '@/core/exports/csv';
import { exportKeys } from '@/core/exports/export-keys';
import { exportRequests } from '@/core/exports/export-requests';
import { exportUsage } from '@/core/exports/export-usage';
import { getGraceUsage } from '@/core/usage/get-grace-usage';
import { hourlyUsage } from '@/core/usage/hourly-usage';
import { listAddresses } from '@/core/usage/list-addresses';
import { listRequests, requestView } from '@/core/usage/list-requests';
import { getOverview } from '@/core/usage/overview/get-overview';
import { usageSummary } from '@/core/usage/usage-summary';

export const usageEndpoints: Endpoint[] = [
  endpoint({
    route: 'GET /usage',
    summary: 'Count a key’s requests by hour and verdict',
    operation: hourlyUsage,
  }),
  endpoint({
    route: 'GET /usage/summary',
    summary: 'Sum up the traffic of a key, a tenant or the instance',
    operation: usageSummary,
  }),
  endpoint({
    route: 'GET /usage/overview',
    summary: 'List the busiest keys, and what needs attention',
    operation: getOverview,
  }),
  endpoint({
    route: 'GET /usage/export',
    summary: 'Export the counts as CSV',
    operation: exportUsage,
    downloads: CSV_TYPE,
  }),
  endpoint({
    route: 'GET /requests',
    summary: 'Read the request log, newest first',
    operation: listRequests,
    ...asArray(requestView),
  }),
  endpoint({
    route: 'GET /requests/export',
    summary: 'Export the request log as CSV',
    operation: exportRequests,
    downloads: CSV_TYPE,
  }),
  endpoint({
    route: 'GET /api-keys/export',
    summary: 'Export keys as CSV',
    operation: exportKeys,
    downloads: CSV_TYPE,
  }),
  endpoint({
    route: 'GET /api-keys/{id}/addresses',
    summary: 'List the addresses that a key came from',
    operation: listAddresses,
  }),
  endpoint({
    route: 'GET /api-keys/{id}/grace',
    summary: 'See who still uses the old key of a rotation',
    operation: getGraceUsage,
  }),
];
