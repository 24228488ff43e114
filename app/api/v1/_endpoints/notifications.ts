import type { Endpoint } from '@/app/_rest/endpoint';

export const notificationEndpoints: Endpoint[] = [];
