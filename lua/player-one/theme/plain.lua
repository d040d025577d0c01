--- Plays plain entries: those for an event without `by_user`, which do not care what caused it.
local history = require("player-one.theme.history")
local played = require("player-one.theme.played")
local quiet = require("player-one.theme.quiet")
local signals = require("player-one.theme.signals")
local tracker = require("player-one.action.tracker")

local M = {}

--- Says whether a signal, and whether an entry that is no fallback, is about to play for the current action.
---@alias PlayerOne.Pending fun(): boolean?, boolean?

---@param theme PlayerOne.LoadedTheme
---@param entries PlayerOne.Entry[]
---@param args PlayerOne.Args
---@param pending? PlayerOne.Pending
function M.play(theme, entries, args, pending)
  local action, skipped = tracker.current(), quiet.reason(args.event)
  if skipped then
    if action and not action.replay then
      history.add({ action = action, name = args.event, skipped = skipped })
    end
    return
  end
  local record, info = played.recently(), signals.info(args.event)
  local is_signal_pending, is_sound_pending
  if pending then
    is_signal_pending, is_sound_pending = pending()
  end
  if info.yields_to_signal and (record.has_signal or is_signal_pending) then
    return
  elseif info.priority then
    record.priority = math.max(record.priority, signals.priority(args.event))
  end
  played.play(theme, entries, args, record, action, is_sound_pending)
end

return M
