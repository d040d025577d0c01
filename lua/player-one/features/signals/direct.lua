--- Plays the signals that are not effects of an action: keystrokes, diagnostics, notifications and the user's own.
local channel = require("player-one.host.channel")
local compat = require("player-one.base.compat")
local debounce = require("player-one.features.signals.debounce")
local history = require("player-one.theme.history")
local options = require("player-one.base.options")
local played = require("player-one.theme.played")
local quiet = require("player-one.theme.quiet")
local signals = require("player-one.theme.signals")
local tracker = require("player-one.action.tracker")
local trigger = require("player-one.theme.trigger")

local M = {}

--- These print their output in the editor, so a hit-enter prompt follows.
local PRINTING_SOURCES = { make = true, shell = true, fugitive = true }

---@type PlayerOne.Attached?
local attached

---@param current? PlayerOne.Attached
function M.start(current)
  attached = current
end

--- A keystroke plays in addition to its action's sound, but replaces fallback entries.
---@param name string
---@param key? string
function M.on_keystroke(name, key)
  local entries, action = attached and attached.bindings.by_signal[name], tracker.current()
  if not attached or not entries then
    return
  end
  local skipped = quiet.reason()
  if skipped then
    return history.add({ action = action, name = name, skipped = skipped })
  end
  local args = { signal = name, data = { key = key }, buf = vim.api.nvim_get_current_buf() }
  played.play(attached.theme, entries, args, played.recently(), action)
end

--- Safe in a fast event, if none of the signal's entries runs code.
---@param current PlayerOne.Attached
---@param args PlayerOne.Args
local function play_signal(current, args)
  local signal, record = signals.BY_NAME[args.signal], played.recently()
  if signal and signal.is_async then
    record = played.nothing()
  end
  record.has_signal = record.has_signal or signal ~= nil
  played.play(current.theme, current.bindings.by_signal[args.signal] or {}, args, record)
end

---@param name string
---@param data? any
function M.emit(name, data)
  if not attached or not attached.bindings.by_signal[name] then
    return
  end
  local skipped = quiet.reason(name)
  if skipped then
    return history.add({ name = name, skipped = skipped })
  end
  play_signal(attached, { signal = name, data = data, buf = vim.api.nvim_get_current_buf() })
end

--- Whether the user has just typed in this editor, or in the terminal that the notification comes from.
---@param notification PlayerOne.Notification
---@return boolean
local function is_user_typing(notification)
  local presence, option = require("player-one.features.alerts.presence"), options.current().quiet.present
  local is_here = quiet.is_user_present() and tracker.idle_seconds() < presence.seconds(option)
  return is_here or presence.is_at_terminal(notification.terminal, option)
end

--- The option that silences this notification, if any.
---@param notification PlayerOne.Notification
---@return string?
local function quiet_option_for(notification)
  local rules, data = options.current().quiet, notification.data
  local is_watched = notification.is_watched and quiet.is_user_present()
  local is_short = data.source == "shell" and data.seconds < (rules.short_commands or 0)
  if rules.watching and is_watched and notification.signal == "assistant_done" then
    return "quiet.watching"
  elseif is_short and (is_watched or data.status == 0) then
    return "quiet.short_commands"
  elseif rules.present and is_user_typing(notification) then
    return "quiet.present"
  end
end

---@param entries PlayerOne.Entry[]
---@param source string
---@return PlayerOne.Timing
local function timing_of(entries, source)
  if channel.is_open() and not trigger.any_runs_code(entries) then
    return "fast_event"
  elseif compat.is_prompt_pending(PRINTING_SOURCES[source] == true) then
    return "immediate"
  end
  return "scheduled"
end

---@param notification PlayerOne.Notification
local function play_notification(notification)
  local name, current = notification.signal, attached
  local entries = current and current.bindings.by_signal[name]
  -- Even a failure without a sound suppresses the successes around it.
  if not current or (not entries and name ~= "command_failure") then
    return
  end
  local skipped = quiet.reason(name) or quiet_option_for(notification)
  if skipped then
    return history.add({ name = name, skipped = skipped })
  end
  if entries and not signals.BY_NAME[name].is_async then
    -- The debounced sound may come after the plain entries of its event, which must still yield to it.
    played.recently().has_signal = true
  end
  local is_selected = debounce.add(notification, timing_of(entries or {}, notification.data.source), function()
    if not vim.in_fast_event() then
      M.emit(name, notification.data)
    elseif attached == current and channel.is_open() then
      play_signal(current, { signal = name, buf = 0 })
    end
  end)
  if not is_selected then
    history.add({ name = name, skipped = "notifications that come together share one sound" })
  end
end

---@param notification PlayerOne.Notification
function M.on_notification(notification)
  play_notification(notification)
  if options.current().reminders > 0 then
    require("player-one.features.alerts.reminders").follow(notification, function()
      play_notification(notification)
    end)
  end
end

return M
