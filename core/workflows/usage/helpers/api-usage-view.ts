import { z } from 'zod';
import { timestamp } from '@/core/base/input/fields';
import { type Histogram, latencySummary, summarizeLatency } from './latency-summary';
import { units } from './units';

export const apiUsageView = z
  .object({
    api: z.string().describe('The API’s slug.'),
    start: timestamp.nullable().describe('When the period begins, in UTC. Null without an `interval`.'),
    route: z
      .string()
      .nullable()
      .describe('Such as "POST /search". Null for requests that matched no route, and without `by=route`.'),
    requests: z.int().describe('All requests, which is the sum of `statuses`.'),
    refused: z.int().describe('The requests that Keyward refused. They are in `statuses` too.'),
    units,
    statuses: z.object({
      '1xx': z.int().describe('WebSockets.'),
      '2xx': z.int(),
      '3xx': z.int(),
      '4xx': z.int(),
      '5xx': z.int(),
      unknown: z
        .int()
        .describe('Allowed by the auth hook or the verify route, which never see the response.'),
    }),
    latency_ms: latencySummary
      .nullable()
      .describe(
        'The time until the response began. Null if the upstream answered none of these through the gateway.',
      ),
  })
  .meta({ id: 'ApiUsage' });

export type ApiUsageView = z.output<typeof apiUsageView>;

/** Sums of rows of `api_counts`. */
export interface ApiUsageRow extends Histogram {
  api: string;
  start: Date | null;
  route: string;
  requests: number;
  refused: number;
  units: number;
  statuses: [unknown: number, number, number, number, number, number];
}

export function toApiUsageView(row: ApiUsageRow): ApiUsageView {
  const { statuses } = row;
  return {
    api: row.api,
    start: row.start?.toISOString() ?? null,
    route: row.route || null,
    requests: row.requests,
    refused: row.refused,
    units: row.units,
    statuses: {
      '1xx': statuses[1],
      '2xx': statuses[2],
      '3xx': statuses[3],
      '4xx': statuses[4],
      '5xx': statuses[5],
      unknown: statuses[0],
    },
    latency_ms: summarizeLatency(row),
  };
}
