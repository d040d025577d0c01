--- Wraps the socket to a desktop, so that channel.lua can treat it like a local host process. The desktop is not
--- trusted, so only the events listed here are passed on, and only with arguments of the right types.
local channel = require("player-one.host.channel")
local ownership = require("player-one.features.remote.ownership")
local withhold = require("player-one.features.remote.withhold")

local M = {}

--- The last second of the year 9999, in milliseconds.
local MAX_TIME = 253402300799000

---@param kind string
---@return fun(value: any): boolean
local function is(kind)
  return function(value)
    return type(value) == kind
  end
end

---@return boolean
local function is_anything()
  return true
end

---@param value any
---@return boolean
local function is_severity(value)
  return value == "error" or value == "warn"
end

---@param mute any
---@return boolean
local function is_mute(mute)
  if type(mute) ~= "table" then
    return mute == false
  end
  return mute.ends_at == nil or (type(mute.ends_at) == "number" and math.abs(mute.ends_at) <= MAX_TIME)
end

---@param value any
---@return boolean
local function is_silence(value)
  return type(value) == "table" and is_mute(value.mute) and (value.call == false or type(value.call) == "string")
end

--- A check for each argument that is passed on. So `ready` names no build to run, and `no_output` starts none.
---@type table<string, (fun(value: any): boolean)[]>
local EVENTS = {
  ready = {},
  ack = { is("number") },
  reply = { is("number"), is("boolean"), is_anything },
  error = { is("string") },
  warning = { is("string") },
  entry_problem = { is("number"), is_severity, is("string") },
  no_output = { is("table") },
  blocked = { is("boolean") },
  silence = { is_silence },
}

---@param token integer
---@param message any[]
local function receive(token, message)
  local checks = EVENTS[message[1]]
  if not checks then
    return
  end
  for i, check in ipairs(checks) do
    if not check(message[i + 1]) then
      return
    end
  end
  channel.receive(token, unpack(message, 1, #checks + 1))
end

---@param ... any
---@return any[] list with `vim.NIL` for each nil
local function pack(...)
  local list = { ... }
  for i = 1, select("#", ...) do
    if list[i] == nil then
      list[i] = vim.NIL
    end
  end
  return list
end

---@class PlayerOne.RemoteProcessHandlers
---@field on_exit fun(problem?: string)
---@field on_send fun() may be called in a fast event

---@param link PlayerOne.Link
---@param message any[]
---@return string? err why it is not sent
local function add(link, message)
  if not ownership.is_guessed() then
    return link:add(message)
  end
  local allowed, err = withhold.from(message)
  if not allowed then
    return err
  end
  return link:add(allowed)
end

---@param link PlayerOne.Link
---@param handlers PlayerOne.RemoteProcessHandlers
---@return PlayerOne.Process
function M.new(link, handlers)
  local token

  --- Answers a message that cannot be sent. A ping takes its place, since the channel has counted it.
  ---@param reply integer
  ---@param err string
  local function reject(reply, err)
    link:add({ "ping", 0 })
    local event = reply == 0 and { "error", err } or { "reply", reply, false, err }
    vim.schedule_wrap(receive)(token, event)
  end

  return {
    desktop = link.desktop,
    start = function(session_token)
      token = session_token
      link:listen({
        on_message = function(message)
          receive(token, message)
        end,
        on_close = handlers.on_exit,
      })
      link:add({ "start", 0, channel.now(), link.path:match("[^/]*$") })
      link:flush()
    end,
    send = function(method, reply, ...)
      local err = add(link, pack(method, reply, ...))
      if err then
        reject(reply, err)
      end
      -- Notes that are appended one by one would have gaps if the network delayed some of them.
      if method == "play" and (...).mode == "append" then
        link:flush_soon()
      else
        link:flush()
      end
      handlers.on_send()
    end,
    stop = function()
      link:close()
    end,
  }
end

return M
