import { type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { hourlyUsage } from '@/core/usage/hourly-usage';

export const usageEndpoints: Endpoint[] = [
  endpoint({
    route: 'GET /usage',
    summary: 'Count a key’s requests by hour and verdict',
    operation: hourlyUsage,
  }),
];
