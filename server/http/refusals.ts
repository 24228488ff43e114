import { type ServerResponse, STATUS_CODES } from 'node:http';
import { explainVerdict, type Verdict, VERDICT_STATUS } from '@/core/verification/verdict';
import { sendJson } from './respond';
import { limitHeaders } from './verdict-headers';

const STATUSES = {
  unauthorized: 401,
  forbidden: 403,
  rate_limited: 429,
  quota_exceeded: 429,
  unavailable: 503,
};

const CHALLENGE = 'Bearer realm="keyward"';

/** What a client of the protected API is told when its request does not get through. */
export interface Refusal {
  status: number;
  code: keyof typeof STATUSES;
  detail: string;
  headers: Record<string, string>;
}

export function refusal(code: Refusal['code'], detail: string, headers: Refusal['headers'] = {}): Refusal {
  return { status: STATUSES[code], code, detail, headers };
}

/** The verdict is null when the request had no key. Unknown, revoked and expired keys all read alike. */
export function refusalFor(verdict: Verdict | null, facts: Parameters<typeof explainVerdict>[1]): Refusal {
  if (!verdict) return refusal('unauthorized', 'Missing API key', { 'www-authenticate': CHALLENGE });
  if (VERDICT_STATUS[verdict.code] === 401) {
    return refusal('unauthorized', 'Invalid API key', {
      'www-authenticate': `${CHALLENGE}, error="invalid_token"`,
    });
  }
  const detail = explainVerdict(verdict.code, facts);
  switch (verdict.code) {
    case 'RATE_LIMITED':
      return refusal('rate_limited', detail, limitHeaders(verdict));
    case 'QUOTA_EXCEEDED':
      return refusal('quota_exceeded', detail, limitHeaders(verdict));
    case 'INSUFFICIENT_SCOPE':
      return refusal('forbidden', detail, { 'www-authenticate': `${CHALLENGE}, error="insufficient_scope"` });
    default:
      return refusal('forbidden', detail);
  }
}

export function refusalBody({ status, code, detail }: Refusal): object {
  return { errors: [{ status: String(status), code, title: STATUS_CODES[status], detail }] };
}

export function sendRefusal(response: ServerResponse, reason: Refusal): void {
  sendJson(response, reason.status, refusalBody(reason), reason.headers);
}
