import { LATENCY_BOUNDS_MS, STATUS_CLASSES } from './api-counts';

/** The columns that `api_counts` and `pending_api_counts` share. */
export const API_COUNT_COLUMNS =
  'api, hour, tenant_id, route, requests, refused, units, statuses, latencies, total_ms, max_ms';

const LENGTHS = { statuses: STATUS_CLASSES.length, latencies: LATENCY_BOUNDS_MS.length + 1 };

/** PostgreSQL cannot add arrays, so this writes an expression for each element. */
export function eachElement(column: keyof typeof LENGTHS, expression: (element: string) => string): string {
  return `ARRAY[${Array.from({ length: LENGTHS[column] }, (_, at) => expression(`${column}[${at + 1}]`)).join(', ')}]`;
}

/** The figures of a group of rows, in the order of `API_COUNT_COLUMNS`. */
export const API_COUNT_SUMS = `sum(requests)::float8 AS requests, sum(refused)::float8 AS refused, sum(units)::float8 AS units,
  ${eachElement('statuses', (element) => `sum(${element})`)}::float8[] AS statuses,
  ${eachElement('latencies', (element) => `sum(${element})`)}::float8[] AS latencies,
  sum(total_ms) AS total_ms, max(max_ms) AS max_ms`;

/** The elements of some rows of `pending_api_owners`, as rows of `api_owner_counts`. */
export const API_OWNER_ELEMENTS = `apis[unnest(api_numbers)] AS api, day, unnest(owner_ids) AS owner_id,
  unnest(requests) AS requests, unnest(errors) AS errors, unnest(units) AS units`;
