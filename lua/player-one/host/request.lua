--- Waiting for the host. Unlike `rpcrequest`, it ends on Ctrl-C and gives up on a host that is frozen.
local host = require("player-one.host")
local uv = require("player-one.compat").uv

local M = {}

--- Milliseconds for which the host may stay silent, by its state.
local PATIENCE = { running = 1500, starting = 10000, restarting = 10000, building = 300000 }
local PATIENCE_ON_EXIT = 250
local PING_MS = 100

--- When the host was last found frozen. Until it has spoken again, nobody waits for it.
local frozen_at = -1

local function ignore() end

--- Sends a message and waits for the answer.
---@param method string
---@return boolean ok, any result_or_message
function M.call(method, ...)
  if vim.in_fast_event() then
    return false, "cannot wait for the sound host in a fast event; use vim.schedule()"
  elseif host.state == "running" and frozen_at >= host.heard_at then
    return false, "the sound host does not answer; try :PlayerOne restart"
  end
  local answer
  local sent, problem = host.send(method, function(ok, result)
    answer = { ok, result }
  end, ...)
  if not sent then
    return false, problem
  end
  uv.update_time()
  local since = uv.now()
  local function answered()
    return answer ~= nil
  end
  while true do
    local done, why = vim.wait(PING_MS, answered, 10)
    local patience = vim.v.exiting ~= vim.NIL and PATIENCE_ON_EXIT or PATIENCE[host.state] or 0
    if done then
      return answer[1], answer[2]
    elseif why == -2 then
      return false, "interrupted"
    elseif uv.now() - math.max(since, host.heard_at) > patience then
      frozen_at = uv.now()
      return false, "the sound host does not answer; try :PlayerOne restart"
    elseif host.is_up() then
      host.send("ping", ignore)
    end
  end
end

--- As `call`, for the user's own values: `values` alternates a name for messages and a value.
---@param method string
---@return any result true if the host has none to give, or false
---@return string? message
function M.ask(method, ...)
  local args, count = {}, select("#", ...) / 2
  for i = 1, count do
    local name, value = select(2 * i - 1, ...)
    local copy, fault = require("player-one.host.wire").copy(value, name)
    if fault then
      return false, fault
    end
    args[i] = copy
  end
  local ok, result = M.call(method, unpack(args, 1, count))
  if not ok then
    return false, result
  end
  return result == nil or result
end

return M
