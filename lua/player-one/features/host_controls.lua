--- The public functions that ask the host for its state, or change that: the status, the cache and the mute.
local channel = require("player-one.host.channel")
local options = require("player-one.base.options")
local report = require("player-one.base.report")
local request = require("player-one.host.request")
local supervisor = require("player-one.host.supervisor")

---@class PlayerOne.Controls
local M = {}

--- The state of the host and its output. Starts the host if necessary, and waits for its reply.
---@return PlayerOne.Status|false, string?
function M.status()
  return request.ask("status")
end

--- Returns the limit and the use of the sound cache in MB, after setting the limit if one is given.
---@param limit? number
---@return number|false limit, number|string used_or_message
function M.cache_size(limit)
  if limit ~= nil then
    local ok, message = options.set("cache_size", limit)
    if not ok then
      return false, assert(message)
    end
  end
  local used = 0
  if channel.is_open() then
    used = request.ask("cache_use") or 0
  end
  return options.current().cache_size, used
end

--- Waits for the host, so that the change is stored even if the editor quits right afterwards.
---@param method "mute"|"unmute"
---@param duration? number|string
---@return boolean ok, string? message
local function change_mute(method, duration)
  if vim.in_fast_event() then
    vim.schedule_wrap(change_mute)(method, duration)
    return true
  end
  supervisor.start()
  if supervisor.status() == "building" then
    channel.send(method, duration or vim.NIL)
    return true
  end
  local ok, message = request.ask(method, { mute = duration })
  if not ok then
    return report.error(assert(message))
  end
  return true
end

--- Silences all of the user's editors.
---@param seconds? number|string by default, until `unmute`
---@return boolean ok, string? message
function M.mute(seconds)
  return change_mute("mute", seconds)
end

--- Ends the mute, and unmutes the plugin in the system's mixer.
---@return boolean ok, string? message
function M.unmute()
  return change_mute("unmute")
end

return M
