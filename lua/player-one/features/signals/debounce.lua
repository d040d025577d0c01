--- Plays one sound for a burst of notifications: that of the most urgent.
local uv = require("player-one.base.compat").uv

local M = {}

--- Notifications that are closer together than this belong to one burst.
local GAP_MS = 300
--- A burst that keeps going delays its sound by this much at most.
local MAX_DELAY_MS = 1500

local URGENCY = { assistant_done = 1, command_success = 2, attention = 3, command_failure = 4 }

--- How a notification's sound can be played.
--- fast_event: straight from the timer, which also works during a hit-enter prompt.
--- scheduled: only on the main loop.
--- immediate: only on the main loop, which a hit-enter prompt is about to block, so it is not delayed.
---@alias PlayerOne.Timing "fast_event"|"scheduled"|"immediate"

local state = {
  --- The most urgent notification of the current burst. `play` is nil once it has been called.
  ---@type { urgency: integer, since: integer, timing: PlayerOne.Timing, play?: fun() }?
  selected = nil,
  last_at = 0,
  timer = uv.new_timer(),
}

local function flush()
  local play = state.selected.play
  state.selected.play = nil
  if play then
    play()
  end
end

local function on_timer()
  if state.selected.timing == "fast_event" then
    flush()
  else
    vim.schedule(flush)
  end
end

---@param notification PlayerOne.Notification
---@param timing PlayerOne.Timing
---@param play fun() called if the notification is still the most urgent when the burst ends
---@return boolean is_selected whether it is the most urgent so far
function M.add(notification, timing, play)
  uv.update_time()
  local now, urgency, selected = uv.now(), URGENCY[notification.signal], state.selected
  if selected and not selected.play and now - state.last_at > GAP_MS then
    selected = nil
  end
  local is_selected = not selected or urgency > selected.urgency
  if not selected or is_selected then
    selected = { urgency = urgency, since = selected and selected.since or now, timing = timing, play = play }
  end
  state.selected, state.last_at = selected, now
  -- Nothing is more urgent than a failure, so it need not wait.
  local is_final = notification.signal == "command_failure"
  if is_final or selected.timing == "immediate" or now - selected.since > MAX_DELAY_MS then
    flush()
  else
    state.timer:start(GAP_MS, 0, on_timer)
  end
  return is_selected
end

return M
