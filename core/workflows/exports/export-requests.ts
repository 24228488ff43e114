import { listRequests } from '@/core/workflows/usage/list-requests';
import { timeCell } from './helpers/csv';
import { exportList } from './helpers/export-list';

export const exportRequests = exportList({
  name: 'exports.requests',
  file: 'requests',
  list: listRequests,
  columns: {
    at_utc: (request) => timeCell(request.at),
    key_name: (request) => request.key_name,
    key_prefix: (request) => request.key_prefix,
    allowed: (request) => request.allowed,
    verdict: (request) => request.verdict,
    reason: (request) => request.reason,
    api: (request) => request.api,
    method: (request) => request.method,
    path: (request) => request.path,
    ip: (request) => request.ip,
    user_agent: (request) => request.user_agent,
    management: (request) => request.management,
    key_id: (request) => request.key_id,
    tenant_id: (request) => request.tenant_id,
    units: (request) => request.units,
    status: (request) => request.status,
    duration_ms: (request) => request.duration_ms,
  },
});
