import { LIFETIME } from '../budgets';
import type { Periods } from '../calendar';
import type { Holds } from '../holds';
import type { Action } from '../charge-request';
import { RATE_SCRIPT } from './rate-script';
import { UNITS_SCRIPT } from './units-script';

// `false` stands for a missing value, because JSON's null is truthy in Redis's Lua. A value that is `known` is a lower
// bound, and a counter below it means that Redis has lost data. What is `stored` was just read from the database, and so
// may replace what is missing or behind. A refund lowers a counter too, so it notes the counter's `peak`. Up to
// that, only what is `written` in the database proves a loss.

export type ScriptLimits = [max: number, windowMs: number, fromPlan: boolean, watchOnly: boolean][];

export type ScriptQuota = [
  timeToLiveMs: number,
  enforced: number | false,
  known: number,
  written: number,
  isStored: boolean,
];

export type ScriptAccount = [
  granted: number,
  withdrawn: number,
  known: number,
  written: number,
  stored: [holds: Holds, readAt: number] | false,
];

export type ScriptBudget = [
  limit: number,
  /** The place of its period in `BUDGET_PERIODS`. */
  period: number,
  periods: Periods,
  knownLifetime: number,
  writtenLifetime: number,
  stored: [holds: Holds, readAt: number, periods: Periods, used: number[]] | false,
];

export type ScriptRequest = [
  action: Action,
  dryRun: boolean,
  cost: number,
  rateCost: number,
  withPlan: boolean,
  /** The time for rate limits. If it is false, Redis's own clock is used. */
  time: number | false,
  limits: ScriptLimits | false,
  ownerLimits: ScriptLimits | false,
  quota: ScriptQuota | false,
  account?: ScriptAccount | false,
  budget?: ScriptBudget | false,
  now?: number,
  oldestSlot?: number,
  hold?: [slot: number, units: number] | false,
  withdrawalMs?: number | false,
  refundedCredits?: number,
];

export interface RedisCharge {
  /** One for each of `limits`, `ownerLimits`, `quota`, `account` and `budget` that the request has, all in one slot of a cluster. */
  keys: string[];
  request: ScriptRequest;
}

/** The counters before the request. Empty if one is missing or behind, and the request did not bring what was stored. */
export type ScriptReply = [
  quotaUsed?: number,
  creditsSpent?: number,
  held?: number,
  withdrawing?: number,
  budgetUsed?: number,
  budgetLifetime?: number,
  budgetHeld?: number,
  /** For each rate limit: the wait until there is room, the usage after the request, and the time until more is released. */
  ...rates: number[],
];

/**
 * Checks and spends each request's limits in one atomic step. It must decide exactly as `Charge` does, which then explains
 * the decision from the reply. ARGV[1] is the requests, as JSON.
 */
export const CHARGE_SCRIPT = `${RATE_SCRIPT}${UNITS_SCRIPT}
local clock = redis.call('TIME')
local own_time = clock[1] * 1000 + clock[2] / 1000

local keys_taken = 0
local function key_for(part)
  if not part then return end
  keys_taken = keys_taken + 1
  return KEYS[keys_taken]
end

local function charge(action, dry_run, cost, rate_cost, with_plan, time, limits, owner_limits, quota, funds, allowance, node_time, oldest, hold, withdrawal_ms, refunded_credits)
  now, wall, oldest_slot, is_repair = time or own_time, node_time, oldest, action == 'repair'
  local bucket_key = key_for(limits)
  local shared_key = key_for(owner_limits)
  local quota_key = key_for(quota)
  local account_key = key_for(funds)
  local budget_key = key_for(allowance)
  local answer, refused, account, budget = { 0, 0, 0, 0, 0, 0, 0 }, false

  local used, is_behind = 0, false
  if quota then
    local counter_ms, _, known, written, is_stored = unpack(quota)
    used = tonumber(redis.call('GET', quota_key))
    if funds and used and known > used then known = lower_bound(known, written, quota_peak(read_state(account_key), quota_key)) end
    is_behind = known > (used or 0)
    if is_behind or not used then
      if not is_stored then return {} end
      used = known
      redis.call('SET', quota_key, known, 'PX', counter_ms)
    end
    answer[1] = used
  end
  local enforced = quota and quota[2]
  local quota_left = math.max(0, (enforced or 0) - used)

  if funds then
    local granted, withdrawn, known, written, stored = unpack(funds)
    account = read_account(account_key, known, written, stored, is_behind, quota[1])
    if not account then return {} end
    if account.quota_peak and used >= quota_peak(account, quota_key) then account.quota_peak = nil end
    local held = held_in(account)
    local withdrawing = wall < (account.withdrawing_until or 0) and account.withdrawing or 0
    answer[2], answer[3], answer[4] = account.credits, held, withdrawing
    if action == 'withdraw' then
      refused = cost > granted - withdrawn - account.credits - (enforced and math.max(0, held - quota_left) or 0)
    elseif enforced then
      refused = cost > quota_left + math.max(0, granted - math.max(withdrawn, withdrawing) - account.credits) - held
    end
  elseif enforced then
    refused = cost > quota_left
  end

  if allowance then
    local limit, period, periods, known, written, stored = unpack(allowance)
    budget = read_budget(budget_key, periods, known, written, stored)
    if not budget then return {} end
    answer[5], answer[6], answer[7] = budget.used[period + 1], budget.used[${LIFETIME + 1}], held_in(budget)
    refused = refused or cost > limit - answer[5] - answer[7]
  end

  if action == 'refund' then
    local to_quota = math.min(used, cost - refunded_credits)
    if to_quota > 0 then redis.call('DECRBY', quota_key, to_quota) end
    if account then
      if to_quota > 0 then account.quota_peak = { quota_key, math.max(used, quota_peak(account, quota_key)) } end
      account.peak, account.credits = math.max(account.peak or 0, account.credits), math.max(0, account.credits - refunded_credits)
      save_account(account_key, account, quota[1])
    end
    if budget then refund_budget(budget_key, budget, cost, allowance[3]) end
    return answer
  end

  local bucket = limits and check_bucket(bucket_key, limits, rate_cost, answer)
  local shared = owner_limits and check_bucket(shared_key, owner_limits, rate_cost, answer)
  refused = (cost > 0 and refused) or (bucket and bucket.refuses) or (shared and shared.refuses)
  local applies = action == 'settle' or (cost + rate_cost > 0 and not refused and not dry_run)
  if bucket then save_bucket(bucket, applies and rate_cost or 0, with_plan, answer) end
  if shared then save_bucket(shared, applies and rate_cost or 0, with_plan, answer) end
  if not applies then return answer end

  local units = (action == 'spend' or action == 'settle') and cost or 0
  local from_credits = enforced and math.max(0, units - quota_left) or 0
  if quota and units > from_credits then redis.call('INCRBY', quota_key, units - from_credits) end
  if account and (from_credits > 0 or action == 'withdraw' or hold) then
    account.credits = account.credits + from_credits
    if hold then apply_hold(account, action, hold) end
    if action == 'withdraw' then account.withdrawing, account.withdrawing_until = funds[2] + cost, wall + withdrawal_ms end
    save_account(account_key, account, quota[1])
  end
  if budget and (units > 0 or hold) then
    for at = 1, #budget.used do budget.used[at] = budget.used[at] + units end
    if hold then apply_hold(budget, action, hold) end
    save_state(budget_key, budget)
  end
  return answer
end

local answers = {}
for at, request in ipairs(cjson.decode(ARGV[1])) do answers[at] = charge(unpack(request)) end
return answers
`;
