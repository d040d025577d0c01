--- Plays one entry at its level, unless `min_interval` forbids it: sends the host its id, or runs its callback.
local channel = require("player-one.host.channel")
local host_sync = require("player-one.theme.host_sync")
local log = require("player-one.base.log")
local options = require("player-one.base.options")
local signals = require("player-one.theme.signals")
local transient = require("player-one.theme.transient")
local uv = require("player-one.base.compat").uv

local M = {}

--- The keys that were typed while a link stalled reach the editor together, and would be heard as one bang.
local REMOTE_KEYSTROKE_SECONDS = 0.015

--- When each entry last played, in seconds.
---@type table<PlayerOne.Entry, number>
local played_at = setmetatable({}, { __mode = "k" })

--- Whether playing the entry runs the user's code or blocks.
---@param entry PlayerOne.Entry
---@return boolean
local function runs_code(entry)
  return entry.callback ~= nil or entry.mode == "play_async"
end

---@param entries PlayerOne.Entry[]
---@return boolean
function M.any_runs_code(entries)
  for _, entry in ipairs(entries) do
    if runs_code(entry) then
      return true
    end
  end
  return false
end

--- For a keystroke signal, the name of its key, or "other" if that is unknown.
---@param args PlayerOne.Args
---@return string?
local function key_of(args)
  if not signals.is_keystroke(args.signal) then
    return nil
  end
  local key = type(args.data) == "table" and args.data.key
  return type(key) == "string" and key or "other"
end

--- The seconds that must pass between two sounds of the entry. The option does not apply to keystrokes.
---@param entry PlayerOne.Entry
---@param is_keystroke boolean
---@return number
local function min_interval_of(entry, is_keystroke)
  if entry.min_interval then
    return entry.min_interval
  elseif not is_keystroke then
    return options.current().min_interval
  end
  return channel.desktop() and REMOTE_KEYSTROKE_SECONDS or 0
end

---@param theme PlayerOne.LoadedTheme
---@param entry PlayerOne.Entry
---@param args PlayerOne.Args for its callback
---@return string? skipped why it did not play
function M.play(theme, entry, args)
  local now = uv.hrtime() / 1e9
  local name, key = assert(args.signal or args.event), key_of(args)
  if now - (played_at[entry] or -math.huge) < min_interval_of(entry, key ~= nil) then
    return "min_interval"
  end
  played_at[entry] = now
  host_sync.ensure(theme)
  if options.current().debug then
    log.add(("trigger: %s (%s)"):format(name, entry.path))
  end
  local gain, is_alert = theme.levels:gain(name), signals.is_alert(args.signal)
  -- Start-up and quit sounds go through the playing functions, which can wait for the host.
  if runs_code(entry) or signals.info(args.event).is_lifecycle then
    local invocation =
      { entry = entry, is_startup = args.event == "VimEnter", is_alert = is_alert, key = key, gain = gain }
    invocation.is_greeting = transient.is_greeting(entry, args.event)
    require("player-one.features.play.entry").run(invocation, args)
  elseif not channel.is_open() then
    return "the sound host is not running"
  elseif channel.is_behind() then
    return "the sound host has too many unread messages"
  else
    channel.call(nil, "trigger", entry.id, channel.now(), key or vim.NIL, gain, is_alert)
  end
end

return M
