--- A table of named values that the host needs. The editor stores them, and sends them again to each new host.
local channel = require("player-one.host.channel")
local report = require("player-one.base.report")
local restore = require("player-one.host.restore")

local M = {}

---@class PlayerOne.HostState
---@field get fun(name: string): any
---@field set fun(name: string, value: any) if the host rejects the value, the previous one is restored
---@field forget fun(name: string)

---@param step "names"|"voices"
---@param method string the message that takes a name and its value
---@return PlayerOne.HostState
function M.new(step, method)
  local values = restore.values[step]

  ---@param name string
  ---@param fallback any
  local function send(name, fallback)
    local sent = values[name]
    channel.call(function(outcome, message)
      if outcome ~= "error" then
        return
      end
      if values[name] == sent then
        values[name] = fallback
      end
      report.error(message)
    end, method, name, sent)
  end

  restore.set(step, function()
    for name in pairs(values) do
      send(name, nil)
    end
  end)

  return {
    get = function(name)
      return values[name]
    end,
    set = function(name, value)
      local before = values[name]
      values[name] = value
      if channel.is_open() then
        send(name, before)
      end
    end,
    forget = function(name)
      values[name] = nil
    end,
  }
end

return M
