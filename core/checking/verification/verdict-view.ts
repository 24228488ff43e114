import { z } from 'zod';
import { timestamp } from '@/core/base/input/fields';
import type { LimitStatus } from '@/core/checking/limits/charge';
import { shouldRetry } from './should-retry';
import { costOf } from '@/core/checking/routes/route-match';
import {
  explain,
  isPublic,
  reasonOf,
  REFUSAL_REASONS,
  type Verdict,
  VERDICT_STATUS,
  type VerdictCode,
} from './verdict';

const limitStatusView = z.object({ limit: z.int(), remaining: z.int(), reset_at: timestamp });

export const verdictView = z.object({
  valid: z.boolean(),
  code: z.enum(Object.keys(VERDICT_STATUS) as VerdictCode[]),
  reason: z
    .enum(REFUSAL_REASONS)
    .optional()
    .describe('What ran out, with QUOTA_EXCEEDED. With SUSPENDED, "paused" means that only this key is.'),
  message: z
    .string()
    .optional()
    .describe(
      'Words for your client, with SUSPENDED, QUOTA_EXCEEDED and RATE_LIMITED, and when a route refuses. They may change.',
    ),
  public: z
    .literal(true)
    .optional()
    .describe('Set if the route is public. The key’s fields are there only if a working key was sent.'),
  route: z
    .object({ method: z.string().nullable(), path: z.string() })
    .optional()
    .describe('The API’s route that matched.'),
  cost: z
    .int()
    .optional()
    .describe('What that route costs, unless you send a `cost` or `reserve` of your own.'),
  key_id: z.guid().optional(),
  tenant_id: z.guid().nullish(),
  user_id: z.guid().nullish(),
  group_id: z.guid().nullish(),
  external_id: z.string().nullish().describe('Your own id for the user or group.'),
  scopes: z.array(z.string()).optional().describe('The key’s effective scopes.'),
  metadata: z.unknown().optional(),
  expires_at: timestamp.nullish(),
  rate_limit: limitStatusView.nullish().describe('Null if the key has none.'),
  quota: limitStatusView.nullish().describe('The owner’s quota for this month. Null if there is none.'),
  credits: z
    .object({ remaining: z.int() })
    .nullish()
    .describe(
      'The owner’s credits that are neither spent nor reserved. Null if they never had any and need none.',
    ),
  budget: limitStatusView
    .extend({ reset_at: timestamp.nullable().describe('Null for a lifetime budget.') })
    .nullish()
    .describe('Null if the key has none.'),
  reservation_id: z.string().optional().describe('Set if units were reserved. Settle it with the real cost.'),
  retry_after: z
    .int()
    .optional()
    .describe(
      'How many seconds to wait before retrying a request that exceeded a limit. It is left out if waiting will not help.',
    ),
  should_retry: z
    .boolean()
    .optional()
    .describe('Whether a client that exceeded a limit should retry by itself, because the wait is short.'),
});

export function toVerdictView(verdict: Verdict): z.output<typeof verdictView> {
  const { code, key, rateLimit, quota, credits, budget } = verdict;
  const route = verdict.route?.route ?? undefined;
  const routeView = route && { method: route.method ?? null, path: route.path };
  const cost = route && costOf(verdict.route);
  if (isPublic(verdict) && code !== 'VALID')
    return { valid: true, code: 'VALID', public: true, route: routeView, cost };
  if (!key) return { valid: false, code };
  const isRefusedByRoute =
    code === 'INSUFFICIENT_SCOPE' ? route : code === 'API_NOT_ALLOWED' && verdict.route?.isRefused;
  return {
    valid: code === 'VALID',
    code,
    reason: reasonOf(verdict),
    message: verdict.excess || code === 'SUSPENDED' || isRefusedByRoute ? explain(verdict, {}) : undefined,
    public: isPublic(verdict) || undefined,
    route: routeView,
    cost,
    key_id: key.id,
    tenant_id: key.tenantId,
    user_id: key.userId,
    group_id: key.groupId,
    external_id: key.externalId,
    scopes: key.scopes,
    metadata: key.metadata,
    expires_at: key.expiresAt === null ? null : new Date(key.expiresAt).toISOString(),
    rate_limit: rateLimit && toLimitStatusView(rateLimit),
    quota: quota && toLimitStatusView(quota),
    credits: credits === null ? null : { remaining: credits },
    budget: budget && {
      limit: budget.limit,
      remaining: budget.remaining,
      reset_at: budget.resetAt === null ? null : isoSecond(Math.ceil(budget.resetAt / 1000)),
    },
    reservation_id: verdict.reservationId,
    retry_after: verdict.retryAfterSeconds,
    should_retry: VERDICT_STATUS[code] === 429 ? shouldRetry(verdict) : undefined,
  };
}

/** What a key's holder may know of it. That leaves out its metadata, which holds the team's own notes. */
export const whoamiView = verdictView
  .pick({
    key_id: true,
    tenant_id: true,
    user_id: true,
    group_id: true,
    external_id: true,
    scopes: true,
    expires_at: true,
    rate_limit: true,
    quota: true,
    credits: true,
    budget: true,
  })
  .required()
  .extend({ key_prefix: z.string().describe('The first characters of the key, which are not secret.') });

export function toWhoamiView(verdict: Verdict): z.output<typeof whoamiView> {
  return whoamiView.parse({ ...toVerdictView(verdict), key_prefix: verdict.key?.prefix });
}

function toLimitStatusView({ limit, remaining, resetAt }: LimitStatus): z.output<typeof limitStatusView> {
  return { limit, remaining, reset_at: isoSecond(Math.ceil(resetAt / 1000)) };
}

/** Formatting a date costs as much as checking a key, and most resets fall in the same few seconds. */
const isoSeconds = new Map<number, string>();

function isoSecond(second: number): string {
  let text = isoSeconds.get(second);
  if (text === undefined) {
    if (isoSeconds.size >= 1000) isoSeconds.clear();
    isoSeconds.set(second, (text = new Date(second * 1000).toISOString()));
  }
  return text;
}
