import type { Endpoint } from '@/app/_rest/endpoint';

export const importEndpoints: Endpoint[] = [];
