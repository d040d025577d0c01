--- Runs the host inside Neovim's Node provider, for `host = "rplugin"`.
local log = require("player-one.base.log")
local process = require("player-one.host.process")
local uv = require("player-one.base.compat").uv

local M = {}

--- No event reports that the provider has ended, so it is polled at this interval.
local POLL_MS = 100

--- The channel of a provider that was killed or found dead. Neovim may take a moment to close it.
---@type integer?
local dead_provider

---@return string? path under which `:UpdateRemotePlugins` registered us
local function registered_path()
  for _, plugin in ipairs(vim.fn["remote#host#PluginsForHost"]("node")) do
    if plugin.path:find("player%-one[/\\]?$") then
      return plugin.path
    end
  end
end

---@return integer channel of the Node provider, which is started if need be
local function require_provider()
  local channel = vim.fn["remote#host#Require"]("node")
  if channel == 0 or (channel ~= dead_provider and process.pid_of(channel)) then
    return channel
  end
  -- Neovim keeps the channel of a provider that has died. Registering it again forgets that.
  vim.cmd([[call remote#host#Register('node', '*', function('provider#node#Require'))]])
  return vim.fn["remote#host#Require"]("node")
end

---@return integer? channel
local function start_provider()
  -- Neovim starts it with the editor's own environment, and waits for ever if NODE_OPTIONS makes it print.
  local given = vim.env.NODE_OPTIONS
  vim.env.NODE_OPTIONS = given and ""
  local ok, channel = pcall(require_provider)
  vim.env.NODE_OPTIONS = given
  if ok and channel ~= 0 then
    return channel
  end
  log.add(tostring(channel))
end

---@param build string
---@param on_exit fun()
---@return PlayerOne.Process?, string? problem
function M.start(build, on_exit)
  local path = registered_path()
  if not path then
    return nil, 'host = "rplugin": run :UpdateRemotePlugins and restart Neovim, or use host = "job"'
  end
  local channel = start_provider()
  local pid = channel and process.pid_of(channel)
  if not channel or not pid then
    return nil, 'host = "rplugin": the Node provider did not start; run "npm install -g neovim", or use host = "job"'
  end
  local function send(...)
    return pcall(vim.rpcnotify, channel, path .. ":function:PlayerOneHost", { ... })
  end
  local function on_gone()
    dead_provider = channel
    log.add("the Node provider has ended")
    on_exit()
  end
  local function is_gone()
    return uv.kill(pid, 0) == nil
  end
  local timer = assert(uv.new_timer())
  timer:start(POLL_MS, POLL_MS, function()
    if is_gone() then
      timer:stop()
      vim.schedule(on_gone)
    end
  end)
  local function send_or_give_up(...)
    if not send(...) then
      vim.schedule(on_gone)
    end
  end
  return {
    start = process.session_starter(send_or_give_up, build),
    send = send_or_give_up,
    stop = function()
      timer:close()
      send("quit", 0)
    end,
    poll = function()
      if is_gone() then
        on_gone()
      end
    end,
    kill_provider = function()
      dead_provider = channel
      process.kill(channel)
    end,
  }
end

return M
