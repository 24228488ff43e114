import { asArray, type Endpoint, endpoint } from '@/app/_rest/endpoint';
import { auditView } from '@/core/audit/audit-view';
import { listAuditEvents } from '@/core/audit/list-audit-events';
import { CSV_TYPE } from '@/core/exports/csv';
import { exportAuditEvents } from '@/core/exports/export-audit-events';

export const auditEndpoints: Endpoint[] = [
  endpoint({
    route: 'GET /audit-events',
    summary: 'List who did what, newest first',
    operation: listAuditEvents,
    ...asArray(auditView),
  }),
  endpoint({
    route: 'GET /audit-events/export',
    summary: 'Export audit events as CSV',
    operation: exportAuditEvents,
    downloads: CSV_TYPE,
  }),
];
