import { MOST_WINDOWS } from '../rate-buckets';
import { SLOTS } from '../sliding-window';

/**
 * Checks and spends a request's rate limits and quota in one atomic step, as `MemoryLimiter` does.
 *
 * Keys: the rate bucket and the quota's counter, which share a hash slot.
 * Arguments: cost; 1 to spend; 1 if the plan counts; the time, or "" for Redis's own; how long the counter is to
 * live, or "" with no quota; the enforced quota, or ""; what the database holds of it, or ""; and then for each
 * rate limit its maximum, its window, 1 if it is the plan's, and 1 if it only watches.
 * Answer: what was used of the quota before; then for each limit the wait for room, what is used after, and the time
 * until more is free. It is empty if the counter is missing and the database's figure was not given.
 */
export const CHARGE_SCRIPT = `
local cost, spends, with_plan = tonumber(ARGV[1]), ARGV[2] == '1', ARGV[3] == '1'
local has_quota, quota, stored = ARGV[5] ~= '', tonumber(ARGV[6]), tonumber(ARGV[7])

local quota_used = 0
if has_quota then
  quota_used = tonumber(redis.call('GET', KEYS[2]))
  if stored and stored > (quota_used or -1) then
    quota_used = stored
    redis.call('SET', KEYS[2], ARGV[7], 'PX', ARGV[5])
  end
  if not quota_used then return {} end
end
local refused = quota and quota_used + cost > quota

local now = tonumber(ARGV[4])
if not now then
  local time = redis.call('TIME')
  now = time[1] * 1000 + time[2] / 1000
end

local function add(window, time, amount)
  local slots, slot_ms = window.slots, window.ms / ${SLOTS}
  local newest = #slots - 1
  if newest > 0 and math.floor(time / slot_ms) <= math.floor(slots[newest] / slot_ms) then
    slots[newest], slots[newest + 1] = math.max(time, slots[newest]), slots[newest + 1] + amount
  else
    slots[newest + 2], slots[newest + 3] = time, amount
  end
  window.used = window.used + amount
end

local function advance(window)
  local slots = window.slots
  while slots[1] and slots[1] + window.ms <= now do
    table.remove(slots, 1)
    window.used = window.used - table.remove(slots, 1)
  end
end

local function time_to_release(window, amount)
  for at = 1, #window.slots, 2 do
    amount = amount - window.slots[at + 1]
    if amount <= 0 then return math.ceil(window.slots[at] + window.ms - now) end
  end
  return window.ms
end

local packed = #ARGV > 7 and redis.call('GET', KEYS[1])
local windows = packed and cmsgpack.unpack(packed) or {}

local changed = false

local function window_for(ms, plan)
  for _, window in ipairs(windows) do
    if window.ms == ms and window.plan == plan then return window end
  end
  changed = true
  local fullest, stalest
  for at, window in ipairs(windows) do
    advance(window)
    if not fullest or window.used > fullest.used then fullest = window end
    if not stalest or window.asked < windows[stalest].asked then stalest = at end
  end
  local window = { ms = ms, plan = plan, used = 0, slots = {} }
  for at = 1, fullest and #fullest.slots or 0, 2 do add(window, fullest.slots[at], fullest.slots[at + 1]) end
  windows[#windows < ${MOST_WINDOWS} and #windows + 1 or stalest] = window
  return window
end

local limits, full = {}, {}
for at = 8, #ARGV, 4 do
  local max, window = tonumber(ARGV[at]), window_for(tonumber(ARGV[at + 1]), ARGV[at + 2] == '1')
  window.asked = now
  advance(window)
  local excess = window.used + cost - max
  full[window] = cost > 0 and excess > 0
  refused = refused or (full[window] and ARGV[at + 3] ~= '1')
  limits[#limits + 1] = { max, window, full[window] and time_to_release(window, excess) or 0 }
end

if spends and cost > 0 and not refused then
  for _, window in ipairs(windows) do
    if not full[window] and (with_plan or not window.plan) then
      advance(window)
      add(window, now, cost)
      changed = true
    end
  end
  if has_quota then redis.call('INCRBY', KEYS[2], ARGV[1]) end
end

if changed then
  local longest = 0
  for _, window in ipairs(windows) do longest = math.max(longest, window.ms) end
  redis.call('SET', KEYS[1], cmsgpack.pack(windows), 'PX', longest + 60000)
end

local answer = { quota_used }
for at, limit in ipairs(limits) do
  local max, window, wait = unpack(limit)
  answer[3 * at - 1], answer[3 * at] = wait, window.used
  answer[3 * at + 1] = time_to_release(window, math.max(1, window.used - max + 1))
end
return answer
`;
