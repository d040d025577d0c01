--- Plays entries, and remembers what has played for the latest action, which limits what else may play for it.
local history = require("player-one.theme.history")
local tracker = require("player-one.action.tracker")
local transient = require("player-one.theme.transient")
local trigger = require("player-one.theme.trigger")
local uv = require("player-one.base.compat").uv

local M = {}

--- A record expires at this age if its action has ended. Later events probably come from timers.
local LASTS_MS = 300

---@class PlayerOne.Played
---@field action? PlayerOne.Action
---@field since integer `uv.now()` when this record was made
---@field has_sound boolean an entry that is not a fallback has played
---@field has_signal boolean a built-in signal has played
---@field priority integer the highest priority of the entries without `by_user` that have played, or 0

---@type PlayerOne.Played?
local last

---@param action? PlayerOne.Action
---@return PlayerOne.Played
function M.nothing(action)
  return { action = action, since = uv.now(), has_sound = false, has_signal = false, priority = 0 }
end

---@param action? PlayerOne.Action
---@return PlayerOne.Played
function M.for_action(action)
  if not last or last.action ~= action then
    last = M.nothing(action)
  end
  return last
end

--- The record for something that happens during the latest action, or shortly after it.
---@return PlayerOne.Played
function M.recently()
  if last and uv.now() - last.since > LASTS_MS and not tracker.current() then
    last = nil
  end
  return M.for_action(tracker.latest())
end

--- Plays the entries, and adds each to the history.
---@param theme PlayerOne.LoadedTheme
---@param entries PlayerOne.Entry[]
---@param args PlayerOne.Args for their callbacks
---@param played PlayerOne.Played
---@param action? PlayerOne.Action the action to list them under
---@param skip_fallbacks? boolean
function M.play(theme, entries, args, played, action, skip_fallbacks)
  for _, entry in ipairs(entries) do
    played.has_sound = played.has_sound or not (entry.fallback or entry.own_keys)
  end
  for _, entry in ipairs(entries) do
    local skipped
    if entry.fallback and (played.has_sound or skip_fallbacks) then
      skipped = "fallback"
    elseif transient.silences(entry, args.event) then
      skipped = "quiet.transient"
    else
      skipped = trigger.play(theme, entry, args)
    end
    history.add({ action = action, name = args.signal or args.event, entry = entry, skipped = skipped })
  end
end

return M
