import { asArray, endpoint, type Section } from '@/app/_rest/endpoint';
import { exportOwnerUsage } from '@/core/workflows/exports/export-owner-usage';
import { exportRequests } from '@/core/workflows/exports/export-requests';
import { exportUsage } from '@/core/workflows/exports/export-usage';
import { CSV_TYPE } from '@/core/workflows/exports/helpers/csv';
import { getOverview } from '@/core/workflows/overview/get-overview';
import { apiUsageView } from '@/core/workflows/usage/helpers/api-usage-view';
import { hourlyUsage } from '@/core/workflows/usage/hourly-usage';
import { listApiUsage } from '@/core/workflows/usage/list-api-usage';
import { listBusiestOwners } from '@/core/workflows/usage/list-busiest-owners';
import { listOwnerUsage, ownerUsageView } from '@/core/workflows/usage/list-owner-usage';
import { listRequests, requestView } from '@/core/workflows/usage/list-requests';
import { usageSummary } from '@/core/workflows/usage/usage-summary';

export const usage: Section = {
  title: 'Usage',
  description: 'Exact counts of requests and units, usage to bill from, and a log of individual requests.',
  endpoints: [
    endpoint({
      route: 'GET /usage',
      name: 'getHourlyUsage',
      summary: 'Count a key’s requests and units by hour and verdict',
      operation: hourlyUsage,
    }),
    endpoint({
      route: 'GET /usage/summary',
      name: 'getUsageSummary',
      summary: 'Summarize the traffic of a key, a tenant or the instance',
      operation: usageSummary,
    }),
    endpoint({
      route: 'GET /usage/overview',
      name: 'getUsageOverview',
      summary: 'List the busiest keys, and what needs attention',
      operation: getOverview,
    }),
    endpoint({
      route: 'GET /usage/export',
      name: 'exportUsage',
      summary: 'Export the counts as CSV',
      operation: exportUsage,
      downloads: CSV_TYPE,
    }),
    endpoint({
      route: 'GET /usage/owners',
      name: 'listOwnerUsage',
      summary: 'List what each owner has used, by hour, day or month',
      description:
        'Periods are those of each tenant’s time zone, so a month here is the month of the quota. Deleted owners are included. Rows are sorted by the owner’s id and then by period, and a period without usage has no row.',
      operation: listOwnerUsage,
      ...asArray(ownerUsageView),
    }),
    endpoint({
      route: 'GET /usage/owners/export',
      name: 'exportOwnerUsage',
      summary: 'Export what each owner has used as CSV',
      operation: exportOwnerUsage,
      downloads: CSV_TYPE,
    }),
    endpoint({
      route: 'GET /usage/apis',
      name: 'listApiUsage',
      summary: 'List each API’s requests, statuses and latency',
      description:
        'Rows are sorted by API, period and route, and a period without requests has no row. A tenant’s admin sees only the requests made with that tenant’s keys. Deleted APIs are included.',
      operation: listApiUsage,
      ...asArray(apiUsageView),
    }),
    endpoint({
      route: 'GET /usage/apis/owners',
      name: 'listBusiestOwners',
      summary: 'List the owners who sent an API the most requests',
      operation: listBusiestOwners,
    }),
    endpoint({
      route: 'GET /requests',
      name: 'listRequests',
      summary: 'Read the request log, newest first',
      operation: listRequests,
      ...asArray(requestView),
    }),
    endpoint({
      route: 'GET /requests/export',
      name: 'exportRequests',
      summary: 'Export the request log as CSV',
      operation: exportRequests,
      downloads: CSV_TYPE,
    }),
  ],
};
