import type { VerifyInput } from './client';
import { limitHeaders } from './limit-headers';
import { DO_NOT_RETRY, formatRefusal, MAX_RETRY_WAIT_SECONDS, type RefusalBody } from './refusal-format';
import type { RefusedVerdict } from './verdict';

const KINDS = {
  unauthorized: [401, 'Unauthorized'],
  forbidden: [403, 'Forbidden'],
  uri_too_long: [414, 'URI Too Long'],
  rate_limited: [429, 'Too Many Requests'],
  quota_exceeded: [429, 'Too Many Requests'],
  header_too_large: [431, 'Request Header Fields Too Large'],
  unavailable: [503, 'Service Unavailable'],
} as const;

const CHALLENGE = 'Bearer realm="keyward"';

/** What a client is told when its request does not get through: the same as the auth hook would say. */
export interface Refusal {
  allowed: false;
  status: number;
  headers: Record<string, string>;
  body: RefusalBody;
}

/** Unless `retry` says otherwise, only a failure on the server's side is worth a retry. */
export function refusal(
  code: keyof typeof KINDS,
  detail: string,
  headers: Refusal['headers'] = {},
  retry: boolean = KINDS[code][0] >= 500,
): Refusal {
  const [status, title] = KINDS[code];
  return {
    allowed: false,
    status,
    headers: {
      'content-type': 'application/json',
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      ...headers,
      ...(!retry && Object.fromEntries([DO_NOT_RETRY])),
    },
    body: formatRefusal(status, title, code, detail),
  };
}

export function missingKey(): Refusal {
  return refusal('unauthorized', 'Missing API key', { 'www-authenticate': CHALLENGE });
}

export function invalidKey(): Refusal {
  return refusal('unauthorized', 'Invalid API key', {
    'www-authenticate': `${CHALLENGE}, error="invalid_token"`,
  });
}

export function unavailable(): Refusal {
  return refusal('unavailable', 'The key cannot be checked right now.', { 'retry-after': '1' });
}

/** Keyward 0.1.0 sends no `message`, so the words that its auth hook uses are kept here. */
export function refusalFor(verdict: RefusedVerdict, { ip, referer, api, scopes }: VerifyInput): Refusal {
  switch (verdict.code) {
    case 'NOT_FOUND':
    case 'REVOKED':
    case 'EXPIRED':
      return invalidKey();
    case 'SUSPENDED':
      return refusal('forbidden', verdict.message ?? 'The account that owns this key is suspended.');
    case 'IP_NOT_ALLOWED':
      return refusal(
        'forbidden',
        ip
          ? `${ip} is not in this key’s IP allowlist.`
          : 'This key has an IP allowlist, and the request’s IP address is unknown.',
      );
    case 'REFERER_NOT_ALLOWED':
      return refusal(
        'forbidden',
        referer
          ? 'The request’s referrer is not one of this key’s allowed referrers.'
          : 'This key is limited to certain referrers, and the request has no Referer header.',
      );
    case 'API_NOT_ALLOWED':
      return refusal(
        'forbidden',
        verdict.message ??
          (api
            ? `This key may not call the API "${api}".`
            : 'This key is limited to certain APIs, and the request does not name an API.'),
      );
    case 'INSUFFICIENT_SCOPE':
      return refusal('forbidden', scopeMessage(verdict, scopes), {
        'www-authenticate': `${CHALLENGE}, error="insufficient_scope"`,
      });
    case 'QUOTA_EXCEEDED':
      return refusal(
        'quota_exceeded',
        verdict.message ?? 'This month’s quota is used up.',
        limitHeaders(verdict),
        verdict.should_retry ?? false,
      );
    case 'RATE_LIMITED':
      return refusal(
        'rate_limited',
        verdict.message ?? 'This key is over its rate limit.',
        limitHeaders(verdict),
        verdict.should_retry ?? (verdict.retry_after ?? Infinity) <= MAX_RETRY_WAIT_SECONDS,
      );
    default:
      // A code from a later Keyward is still a refusal.
      return refusal('forbidden', verdict.message ?? 'This key may not make this request.');
  }
}

function scopeMessage({ message }: RefusedVerdict, scopes: VerifyInput['scopes']): string {
  if (message) return message;
  return scopes?.length
    ? `This needs a key with the scope "${scopes.join('", "')}".`
    : 'Key scope does not allow this operation';
}
