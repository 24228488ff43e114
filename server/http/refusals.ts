import { type ServerResponse, STATUS_CODES } from 'node:http';
import type { KeywardError } from '@/core/base/errors';
import { shouldRetry } from '@/core/checking/verification/should-retry';
import {
  explain,
  type RequestFacts,
  type Verdict,
  VERDICT_STATUS,
} from '@/core/checking/verification/verdict';
import { DO_NOT_RETRY, formatRefusal } from '@/sdk/refusal-format';
import { requestStats } from './request-stats';
import { type HeaderList, sendJson } from './respond';
import { limitHeaders } from './verdict-headers';

const STATUSES = {
  bad_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  payload_too_large: 413,
  rate_limited: 429,
  quota_exceeded: 429,
  internal_error: 500,
  bad_gateway: 502,
  unavailable: 503,
  gateway_timeout: 504,
};

const CHALLENGE = 'Bearer realm="keyward"';

/** What a client of the protected API is told when its request does not get through. */
export interface HttpRefusal {
  status: number;
  code: keyof typeof STATUSES;
  detail: string;
  headers: HeaderList;
}

/** Unless `retry` says otherwise, only a failure on the server's side is worth a retry. */
export function refusal(
  code: HttpRefusal['code'],
  detail: string,
  headers: HeaderList = [],
  retry = STATUSES[code] >= 500,
): HttpRefusal {
  return { status: STATUSES[code], code, detail, headers: retry ? headers : [...headers, ...DO_NOT_RETRY] };
}

/** The verdict is null when the request had no key. Unknown, revoked and expired keys all get the same message. */
export function refusalFor(verdict: Verdict | null, facts: RequestFacts): HttpRefusal {
  if (!verdict) return refusal('unauthorized', 'Missing API key', ['www-authenticate', CHALLENGE]);
  if (VERDICT_STATUS[verdict.code] === 401) {
    return refusal('unauthorized', 'Invalid API key', [
      'www-authenticate',
      `${CHALLENGE}, error="invalid_token"`,
    ]);
  }
  const detail = explain(verdict, facts);
  switch (verdict.code) {
    case 'RATE_LIMITED':
      return refusal('rate_limited', detail, limitHeaders(verdict), shouldRetry(verdict));
    case 'QUOTA_EXCEEDED':
      return refusal('quota_exceeded', detail, limitHeaders(verdict), shouldRetry(verdict));
    case 'INSUFFICIENT_SCOPE':
      return refusal('forbidden', detail, ['www-authenticate', `${CHALLENGE}, error="insufficient_scope"`]);
    default:
      return refusal('forbidden', detail);
  }
}

/** The refusal for a request whose key could not be checked. */
export function refusalForFailure({ code }: KeywardError): HttpRefusal {
  if (code !== 'UNAVAILABLE') return refusal('internal_error', 'Something went wrong.');
  requestStats.unavailable++;
  return refusal('unavailable', 'The key cannot be checked right now.', ['retry-after', '1']);
}

export function refusalBody({ status, code, detail }: HttpRefusal): object {
  return formatRefusal(status, STATUS_CODES[status] ?? '', code, detail);
}

export function sendRefusal(response: ServerResponse, reason: HttpRefusal): void {
  sendJson(response, reason.status, refusalBody(reason), reason.headers);
}
