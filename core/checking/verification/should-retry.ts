import { MAX_RETRY_WAIT_SECONDS } from '@/sdk/refusal-format';
import type { Verdict } from './verdict';

/** Whether a client that exceeded a limit should wait and try again by itself, instead of failing at once. */
export function shouldRetry({ code, excess, retryAfterSeconds }: Verdict): boolean {
  if (retryAfterSeconds !== undefined)
    return code === 'RATE_LIMITED' && retryAfterSeconds <= MAX_RETRY_WAIT_SECONDS;
  if (code !== 'QUOTA_EXCEEDED' || !excess) return false;
  // The units that requests in progress have reserved may be free again in a moment.
  return excess.cost <= excess.left + excess.held;
}
