--- Repeats `attention`, for the option `reminders`, until there is a sign that the user has come back: a key in this
--- editor or in the caller's terminal, an agent that goes on, or a later notification from the same place.
local options = require("player-one.base.options")
local presence = require("player-one.features.alerts.presence")
local tracker = require("player-one.action.tracker")
local uv = require("player-one.base.compat").uv

local M = {}

local INTERVAL_SECONDS = 30

--- The unanswered notification of each source or session.
---@type table<string, PlayerOne.Notification>
local unanswered = {}

--- These change when the question is answered outside the editor.
---@param notification PlayerOne.Notification
---@return table
local function traces_of(notification)
  local transcript = notification.transcript and uv.fs_stat(notification.transcript)
  return { key_at = presence.last_key_at(notification.terminal), size = transcript and transcript.size }
end

---@param source string
function M.cancel(source)
  unanswered[source] = nil
end

--- Call this for every notification.
---@param notification PlayerOne.Notification
---@param play fun()
function M.follow(notification, play)
  local source, traces = notification.session or notification.data.source, traces_of(notification)
  unanswered[source] = notification.signal == "attention" and notification or nil

  ---@param count integer how many reminders there have been
  local function remind_later(count)
    vim.defer_fn(function()
      if unanswered[source] ~= notification then
        return
      end
      local is_answered = tracker.idle_seconds() < INTERVAL_SECONDS
        or not vim.deep_equal(traces_of(notification), traces)
      if is_answered or count >= options.current().reminders then
        return M.cancel(source)
      end
      play()
      remind_later(count + 1)
    end, INTERVAL_SECONDS * 1000)
  end

  if unanswered[source] then
    remind_later(0)
  end
end

return M
