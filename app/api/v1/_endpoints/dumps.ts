import type { Endpoint } from '@/app/_rest/endpoint';

export const dumpEndpoints: Endpoint[] = [];
