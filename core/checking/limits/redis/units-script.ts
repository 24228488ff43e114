import { MINUTE, SECOND } from '@/core/base/clock';
import { LIFETIME } from '../budgets';
import { SLOT_MS } from '../holds';

/**
 * Credits and budgets are dropped when nothing has been spent from them for this long, and are then read from the database
 * again. That gives back any spending that a node counted here but crashed before writing.
 */
const IDLE_MS = 15 * MINUTE;
/** How much two nodes' clocks may differ. */
const SKEW_MS = 2 * SECOND;

/**
 * The part of the charge script that keeps an owner's account and a key's budget. Each is one value, packed with
 * MessagePack. `wall` is the node's time, with which slots were computed. What was `stored` is a list of holds and the time of its read.
 */
export const UNITS_SCRIPT = `
local wall, oldest_slot, is_repair

local function held_in(state)
  local holds, held = state.holds, 0
  for at = 1, #holds, 2 do
    if holds[at] >= oldest_slot then held = held + holds[at + 1] end
  end
  return held
end

local function change_hold(state, slot, change)
  local holds, kept, units = state.holds, {}, 0
  for at = 1, #holds, 2 do
    if holds[at] == slot then
      units = holds[at + 1]
    elseif holds[at] >= oldest_slot then
      kept[#kept + 1], kept[#kept + 2] = holds[at], holds[at + 1]
    end
  end
  units = change(units)
  if units > 0 then kept[#kept + 1], kept[#kept + 2] = slot, units end
  state.holds = kept
end

local function apply_hold(state, action, hold)
  local slot, units = hold[1], hold[2]
  if action == 'settle' then units, state.settled_at = -units, wall end
  change_hold(state, slot, function(held) return held + units end)
end

-- Redis may have gone back to before some reservations without losing any spending. If one was settled after the read,
-- the list may still have it, and is not used. Returns whether anything changed.
local function add_stored_holds(state, stored)
  local holds, read_at = stored[1], stored[2]
  if not holds[1] or (state.settled_at or 0) > read_at - ${SKEW_MS} then return false end
  for at = 1, #holds, 2 do
    change_hold(state, holds[at], function(held) return math.max(held, holds[at + 1]) end)
  end
  return true
end

local function read_state(key)
  local packed = redis.call('GET', key)
  return packed and cmsgpack.unpack(packed)
end

local function save_state(key, state, ms)
  local last_release = wall
  for at = 1, #state.holds, 2 do last_release = math.max(last_release, (state.holds[at] + 1) * ${SLOT_MS}) end
  redis.call('SET', key, cmsgpack.pack(state), 'PX', math.max(ms or 0, math.ceil(last_release - wall) + ${IDLE_MS}))
end

-- An owner who never spent a credit has nothing to be given back, so their account lasts as long as their quota's counter.
-- So does an account that explains why that counter has gone down.
local function save_account(key, account, counter_ms)
  save_state(key, account, (account.credits == 0 or account.quota_peak) and counter_ms)
end

local function quota_peak(account, quota_key)
  local peak = account and account.quota_peak
  return peak and peak[1] == quota_key and peak[2] or 0
end

local function lower_bound(known, written, peak)
  return known > (peak or 0) and known or written
end

-- These two return nothing if Redis has lost data and the request does not bring what was stored.
local function read_account(key, known, written, stored, is_quota_behind, counter_ms)
  local account = read_state(key)
  known = lower_bound(known, written, account and account.peak)
  if not account or is_repair or is_quota_behind or known > account.credits then
    if not stored then return end
    account = account or { credits = 0 }
    account.credits, account.holds = math.max(account.credits, known), stored[1]
    save_account(key, account, counter_ms)
  elseif stored and add_stored_holds(account, stored) then
    save_account(key, account, counter_ms)
  end
  return account
end

local function read_budget(key, periods, known, written, stored)
  local budget = read_state(key)
  local is_behind = not budget or lower_bound(known, written, budget.peak) > budget.used[${LIFETIME + 1}]
  if is_behind or is_repair then
    if not stored then return end
    if is_behind then budget = { periods = stored[3], used = stored[4] } end
    budget.holds = stored[1]
    save_state(key, budget)
  elseif stored and add_stored_holds(budget, stored) then
    save_state(key, budget)
  end
  for at, period in ipairs(periods) do
    if period > budget.periods[at] then budget.periods[at], budget.used[at] = period, 0 end
  end
  return budget
end

-- A period that began after the request gets nothing back.
local function refund_budget(key, budget, units, periods)
  budget.peak = math.max(budget.peak or 0, budget.used[${LIFETIME + 1}])
  for at, used in ipairs(budget.used) do
    if budget.periods[at] == periods[at] then budget.used[at] = math.max(0, used - units) end
  end
  save_state(key, budget)
end
`;
