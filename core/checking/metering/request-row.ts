import { MAX_USER_AGENT, storable, storableIp } from './client-text';
import { refusalReason } from './refusal-reason';
import type { RequestEntry } from './request-entry';

const MAX_PATH = 512;
const MAX_NAME = 64;
const MAX_REASON = 400;
/** The most that the column holds. A WebSocket can stay open for longer than these 24 days. */
const MAX_DURATION_MS = 2 ** 31 - 1;

/** A row of `logged_requests`, with its time in epoch milliseconds. */
export function toRow(entry: RequestEntry, id: string, masterKey: string | undefined): object {
  const path = entry.path?.replace(/[?#].*/s, '').replace(/^https?:\/\/[^/]*/i, '');
  return {
    id,
    ms: entry.at,
    key_id: entry.key?.id,
    tenant_id: entry.tenantId,
    verdict: entry.verdict,
    reason: storable(refusalReason(entry), MAX_REASON, masterKey),
    management: entry.management,
    units: entry.units,
    status: entry.status,
    duration_ms: entry.durationMs && Math.min(Math.round(entry.durationMs), MAX_DURATION_MS),
    api: storable(entry.api, MAX_NAME, masterKey),
    method: storable(entry.method, MAX_NAME, masterKey),
    path: storable(path, MAX_PATH, masterKey),
    ip: storableIp(entry.ip),
    user_agent: storable(entry.userAgent, MAX_USER_AGENT, masterKey),
  };
}
