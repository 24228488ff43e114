// The server uses this file too, so that the gateway, the auth hook and the middleware refuse in the same way.

/** The official OpenAI and Anthropic clients retry every 429, and sleep for any `Retry-After`, unless they get this. */
export const DO_NOT_RETRY = ['x-should-retry', 'false'] as const;

/** The longest wait that a client should sit through. It covers a limit per minute. */
export const MAX_RETRY_WAIT_SECONDS = 60;

const INVALID_KEY = 'Invalid API key';

/** The names that the Anthropic API has for these statuses. Both clients show one as their error's `type`. */
const ERROR_TYPES: Record<number, string> = {
  401: 'authentication_error',
  403: 'permission_error',
  404: 'not_found_error',
  429: 'rate_limit_error',
  504: 'timeout_error',
};

export interface RefusalBody {
  /** Where the OpenAI and Anthropic clients look for the cause. It is always sent. */
  error?: { message: string; type: string; code: string };
  errors: { status: string; code: string; title: string; detail: string }[];
}

export function formatRefusal(status: number, title: string, code: string, detail: string): RefusalBody {
  const type = ERROR_TYPES[status] ?? (status < 500 ? 'invalid_request_error' : 'api_error');
  // Saying which of the three it is would tell whoever finds a key that it was once real.
  const message = detail === INVALID_KEY ? `${INVALID_KEY}. It is unknown, revoked or expired.` : detail;
  return { error: { message, type, code }, errors: [{ status: String(status), code, title, detail }] };
}
