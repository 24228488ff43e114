import type { Standing, Verdict } from './verdict';

/** What is left of the key's limits, for the client. Resets are in Unix seconds. */
export function limitHeaders(verdict: Verdict): Record<string, string> {
  const retryAfter = verdict.valid ? undefined : verdict.retry_after;
  return {
    ...standingHeaders('x-ratelimit', verdict.rate_limit),
    ...standingHeaders('x-quota', verdict.quota),
    ...(retryAfter !== undefined && { 'retry-after': String(retryAfter) }),
  };
}

function standingHeaders(prefix: string, standing: Standing | null | undefined): Record<string, string> {
  if (!standing) return {};
  return {
    [`${prefix}-limit`]: String(standing.limit),
    [`${prefix}-remaining`]: String(standing.remaining),
    [`${prefix}-reset`]: String(Math.ceil(Date.parse(standing.reset_at) / 1000)),
  };
}
