import { type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { previewRevocation } from '@/core/incidents/preview-revocation';
import { reportLeak } from '@/core/incidents/report-leak';
import { revokeMany } from '@/core/incidents/revoke-many';

export const incidentEndpoints: Endpoint[] = [
  endpoint({
    route: 'POST /revocations/preview',
    summary: 'Count the keys that a revocation would take, and those that it would spare',
    operation: previewRevocation,
  }),
  endpoint({
    route: 'POST /revocations',
    summary: 'Revoke many keys in one transaction, and wait until no server accepts them',
    operation: revokeMany,
  }),
  endpoint({
    route: 'POST /leak-reports',
    summary: 'Report a leaked key. The answer is the same whether or not it was real',
    operation: reportLeak,
    status: 202,
    open: true,
  }),
];
