import { type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { getSnapshots } from '@/core/dumps/snapshots/get-snapshots';
import { takeDump } from '@/core/dumps/take-dump';

export const dumpEndpoints: Endpoint[] = [
  endpoint({
    route: 'POST /dumps',
    summary: 'Download a dump of the whole instance',
    operation: takeDump,
    downloads: 'application/gzip',
  }),
  endpoint({
    route: 'GET /snapshots',
    summary: 'Get the snapshots and their schedule',
    operation: getSnapshots,
  }),
];
