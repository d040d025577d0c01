--- The mute that all of the user's editors share, and the silence during calls. The host decides on both
--- (src/engine/silence.ts), and this module holds its last report.
local channel = require("player-one.host.channel")

local M = {}

local DAY_SECONDS = 24 * 3600

--- `SilenceState` in the host.
---@type { mute: { ends_at?: number }|false, call: string|false }
local state = { mute = false, call = false }

---@type fun()?
local first_report_listener

channel.on("silence", function(new)
  if not vim.deep_equal(new, state) then
    vim.schedule(function()
      vim.cmd("redrawstatus!")
    end)
  end
  state = new
  if first_report_listener then
    first_report_listener()
    first_report_listener = nil
  end
end)

--- Sets the one listener for the host's first report. Until then, the editor does not know of a mute or a call.
---@param listener fun()
function M.on_first_report(listener)
  first_report_listener = listener
end

--- Safe in a fast event.
---@return boolean
function M.is_muted()
  -- After a system suspend, the host's timer reports the end late.
  return state.mute ~= false and channel.now() < (state.mute.ends_at or math.huge)
end

--- The program that is recording from a microphone, if `quiet.calls` is on.
---@return string?
function M.recording_program()
  return state.call or nil
end

--- Why the host is silent, if it is.
---@return "mute"|"quiet.calls"|nil
function M.reason()
  if M.is_muted() then
    return "mute"
  elseif state.call then
    return "quiet.calls"
  end
end

--- Such as "muted until 14:30". Nil if there is no mute.
---@return string?
function M.describe()
  if not M.is_muted() then
    return nil
  elseif not state.mute.ends_at then
    return "muted"
  end
  local ends_at = math.floor(state.mute.ends_at / 1000)
  local format = ends_at - os.time() < DAY_SECONDS and "%H:%M" or "%Y-%m-%d"
  return "muted until " .. os.date(format, ends_at)
end

return M
