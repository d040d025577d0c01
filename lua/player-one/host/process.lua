--- Starts the host as a job, and returns an object for messaging and stopping it.
local PROTOCOL = require("player-one.host.protocol")
local ROOT = require("player-one.base.path").ROOT
local log = require("player-one.base.log")
local node = require("player-one.host.node")
local standard = require("player-one.base.path").standard
local uv = require("player-one.base.compat").uv

local M = {}

---@class PlayerOne.Process
---@field desktop? string the name of the machine that it runs on, if that is another
---@field start fun(token: integer) begins a session, whose events carry this token
---@field send fun(method: string, reply: integer, ...)
---@field stop fun()
---@field poll? fun() calls `on_exit` if the Node provider has ended
---@field kill_provider? fun() kills the Node provider, which `stop` leaves running because other plugins use it

local ENTRY = ROOT .. "/rplugin/node/player-one/index.js"
--- One helper thread keeps the host's memory low. The host sets V8's flags itself; see src/base/garbage.ts.
local NODE_FLAG = "--v8-pool-size=1"

---@param channel integer
---@return integer? pid of a job that still runs
function M.pid_of(channel)
  local running, pid = pcall(vim.fn.jobpid, channel)
  if running and pid > 0 then
    return pid
  end
end

--- Kills a job at once. `jobstop()` would give a frozen process two seconds, and :q would wait for it.
---@param channel integer
function M.kill(channel)
  local pid = M.pid_of(channel)
  if pid then
    -- The whole group, because `node` may be a version manager's script. Windows has no groups.
    uv.kill(vim.fn.has("win32") == 1 and pid or -pid, "sigkill")
  end
end

---@param send fun(method: string, reply: integer, ...)
---@param build string
---@return fun(token: integer)
function M.session_starter(send, build)
  return function(token)
    send("start", 0, token, standard("data", "sounds"), build, uv.os_getpid(), PROTOCOL)
  end
end

---@param executable string
---@param build string the folder of the build to run, or "" for the newest
---@param on_exit fun(problem?: string) `problem` is set if a restart cannot help
---@return PlayerOne.Process?, string? problem
function M.start(executable, build, on_exit)
  local problem = node.problem()
  if problem then
    return nil, problem
  end
  local command = { executable, NODE_FLAG, ENTRY, build, tostring(uv.os_getpid()), tostring(PROTOCOL) }
  local ok, channel = pcall(vim.fn.jobstart, command, {
    rpc = true,
    -- So that it can finish the quit sound. It ends by itself when its channel closes.
    detach = true,
    -- The editor's folder may be gone by now, and a version manager picks Node by the folder.
    cwd = ROOT,
    env = node.ENVIRONMENT,
    on_stderr = function(_, lines)
      log.add(table.concat(lines, "\n"))
    end,
    on_exit = function(_, code)
      log.add("the host ended with code " .. code)
      on_exit(node.problem(code))
    end,
  })
  if not ok or channel <= 0 then
    return nil, "cannot start Node (" .. tostring(channel) .. "); see :checkhealth player-one"
  end
  local function send(...)
    pcall(vim.rpcnotify, channel, "message", ...)
  end
  return {
    start = M.session_starter(send, build),
    send = send,
    stop = function()
      M.kill(channel)
    end,
  }
end

return M
