--- Blocking requests to the host. Unlike `rpcrequest`, they end on Ctrl-C and time out if the host is frozen.
local channel = require("player-one.host.channel")
local marshal = require("player-one.host.marshal")
local supervisor = require("player-one.host.supervisor")
local uv = require("player-one.base.compat").uv

local M = {}

--- For each status of the host, the milliseconds without any event after which it counts as frozen.
local TIMEOUT = { running = 1500, connecting = 1500, starting = 10000, restarting = 10000, building = 300000 }
local TIMEOUT_ON_EXIT = 250
local PING_MS = 100
local FROZEN = "the sound host does not answer; try :PlayerOne restart"
--- The second result of `vim.wait` after Ctrl-C.
local INTERRUPTED = -2

--- When the host was last found frozen. Requests fail at once until it sends another event.
local frozen_at = -1

local function ignore() end

---@return integer milliseconds
local function timeout()
  if vim.v.exiting ~= vim.NIL then
    return TIMEOUT_ON_EXIT
  end
  return TIMEOUT[supervisor.status()] or 0
end

--- Sends a request, starting the host if necessary, and waits for the reply.
---@param method string
---@param ... any
---@return boolean ok, any result_or_message
function M.wait(method, ...)
  if vim.in_fast_event() then
    return false, "cannot wait for the sound host in a fast event; use vim.schedule()"
  end
  supervisor.start()
  local status, why_off = supervisor.status()
  if status == "off" then
    return false, why_off
  elseif status == "running" and frozen_at >= channel.last_event_at() then
    return false, FROZEN
  end
  local outcome, result
  local function on_reply(...)
    outcome, result = ...
  end
  local sent, problem = channel.call(on_reply, method, ...)
  if not sent then
    return false, problem
  end
  uv.update_time()
  local since = uv.now()
  local function answered()
    return outcome ~= nil
  end
  while true do
    local done, why = vim.wait(PING_MS, answered, 10)
    if done then
      return outcome == "ok", result
    elseif why == INTERRUPTED then
      channel.abort(on_reply)
      return false, "interrupted"
    elseif uv.now() - math.max(since, channel.last_event_at()) > timeout() then
      frozen_at = uv.now()
      channel.abort(on_reply)
      return false, FROZEN
    elseif channel.is_open() then
      channel.call(ignore, "ping")
    end
  end
end

--- Like `wait`, for values that come from the user.
---@param method string
---@param ... table<string, any> each argument under its name in error messages, as in `{ sound = sound }`
---@return any result the reply, true if the reply is empty, or false on error
---@return string? message
function M.ask(method, ...)
  local args = {}
  for i, argument in ipairs({ ... }) do
    local name, value = next(argument)
    local copy, err = marshal.copy(value, name or "")
    if err then
      return false, err
    end
    args[i] = copy
  end
  local ok, result = M.wait(method, unpack(args))
  if not ok then
    return false, result
  elseif result == nil then
    return true
  end
  return result
end

return M
