--- Sounds what is no effect of an action: strokes, signals that need no key, and notices.
local burst = require("player-one.theme.burst")
local channel = require("player-one.host.channel")
local compat = require("player-one.base.compat")
local course = require("player-one.listen.course")
local fire = require("player-one.theme.fire")
local journal = require("player-one.theme.journal")
local options = require("player-one.base.options")
local quiet = require("player-one.theme.quiet")
local signals = require("player-one.listen.signals")
local turn = require("player-one.theme.turn")

local M = {}

--- Sounds a stroke. It silences the action's fallback entries, and no others.
---@param stage PlayerOne.Stage
---@param name string
---@param key? string
function M.stroke(stage, name, key)
  local entries, action = stage.lineup.by_signal[name], course.current()
  if not entries then
    return
  end
  local silence = quiet.reason()
  if silence then
    return journal.add({ action = action, name = name, silence = silence })
  end
  local args = { signal = name, data = { key = key }, buf = vim.api.nvim_get_current_buf() }
  fire.all(stage.theme, entries, args, turn.current(), action)
end

---@param stage PlayerOne.Stage
---@param name string
---@param args table
local function announce(stage, name, args)
  local signal, current = signals.BY_NAME[name], turn.current()
  if signal and signal.unprompted then
    current = turn.new()
  end
  current.signalled = current.signalled or signal ~= nil
  fire.all(stage.theme, stage.lineup.by_signal[name] or {}, args, current)
end

--- Sounds a signal that needs no key.
---@param stage PlayerOne.Stage
---@param name string
---@param data? any
function M.signal(stage, name, data)
  if not stage.lineup.by_signal[name] then
    return
  end
  local silence = quiet.reason()
  if silence then
    return journal.add({ name = name, silence = silence })
  end
  announce(stage, name, { signal = name, data = data, buf = vim.api.nvim_get_current_buf() })
end

---@param stage PlayerOne.Stage
---@param notice PlayerOne.Notice
---@return PlayerOne.Timing
local function timing_of(stage, notice)
  if channel.is_open() and not fire.any_runs_code(stage.lineup.by_signal[notice.signal] or {}) then
    return "anywhere"
  elseif compat.prompt_is_coming(notice.data.source == "make" or notice.data.source == "fugitive") then
    return "now"
  end
  return "at_rest"
end

--- Sounds a notice, unless a more pressing one comes with it.
---@param stage PlayerOne.Stage
---@param notice PlayerOne.Notice
function M.notice(stage, notice)
  local name = notice.signal
  -- Even a failure that has no sound keeps the successes around it silent.
  if not stage.lineup.by_signal[name] and name ~= "command_failure" then
    return
  end
  local silence = quiet.reason() or quiet.reason_against(notice)
  if silence then
    return journal.add({ name = name, silence = silence })
  end
  if stage.lineup.by_signal[name] and not signals.BY_NAME[name].unprompted then
    -- Its sound may come later than the plain entries of its event.
    turn.current().signalled = true
  end
  local lineup_then = stage.lineup
  local is_best = burst.add(notice, timing_of(stage, notice), function()
    if not vim.in_fast_event() then
      M.signal(stage, name, notice.data)
    elseif stage.lineup == lineup_then and options.current().is_enabled and channel.is_open() then
      announce(stage, name, { signal = name })
    end
  end)
  if not is_best then
    journal.add({ name = name, silence = "one sound for all that came together" })
  end
end

return M
