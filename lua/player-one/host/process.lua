--- The two ways to start the host.
local build = require("player-one.host.build")
local log = require("player-one.base.log")
local uv = require("player-one.base.compat").uv

local M = {}

---@class PlayerOne.Process
---@field send fun(method: string, reply: integer, ...)
---@field kill fun()

--- A small heap that grows slowly and one helper thread keep the host's memory low.
local NODE = { "node", "--max-semi-space-size=1", "--heap-growing-percent=10", "--v8-pool-size=1" }

---@param on_exit fun(problem?: string) `problem` is set if starting again cannot help
---@return PlayerOne.Process?, string? problem
function M.job(on_exit)
  local problem = build.node_problem()
  if problem then
    return nil, problem
  end
  local command = vim.list_extend(vim.deepcopy(NODE), { build.entry })
  local ok, channel = pcall(vim.fn.jobstart, command, {
    rpc = true,
    -- So that it can finish the quit sound. It ends by itself when its channel closes.
    detach = true,
    -- The editor's folder may be gone by now, and a version manager picks Node by the folder.
    cwd = build.root,
    on_stderr = function(_, lines)
      log.add(table.concat(lines, "\n"))
    end,
    on_exit = function(_, code)
      log.add("the host ended with code " .. code)
      on_exit(build.node_problem(code))
    end,
  })
  if not ok or channel <= 0 then
    return nil, "cannot start Node (" .. tostring(channel) .. "); see :checkhealth player-one"
  end
  return {
    send = function(...)
      pcall(vim.rpcnotify, channel, "message", ...)
    end,
    kill = function()
      -- jobstop() would give a frozen host two seconds, and :q would wait for it.
      local running, pid = pcall(vim.fn.jobpid, channel)
      if running and pid > 0 then
        -- The whole group, because `node` may be a version manager's script. Windows has no groups.
        uv.kill(vim.fn.has("win32") == 1 and pid or -pid, "sigkill")
      end
    end,
  }
end

---@return string? path under which `:UpdateRemotePlugins` registered us
local function registered_path()
  for _, plugin in ipairs(vim.fn["remote#host#PluginsForHost"]("node")) do
    if plugin.path:find("player%-one[/\\]?$") then
      return plugin.path
    end
  end
end

---@param on_exit fun()
---@return PlayerOne.Process?, string? problem
function M.rplugin(on_exit)
  local path = registered_path()
  if not path then
    return nil, 'host = "rplugin": run :UpdateRemotePlugins and restart Neovim, or use host = "job"'
  end
  local ok, channel = pcall(vim.fn["remote#host#Require"], "node")
  if ok and channel ~= 0 and vim.api.nvim_get_chan_info(channel).stream == nil then
    -- Neovim keeps the channel of a provider that has died. Registering it again forgets that.
    vim.cmd([[call remote#host#Register('node', '*', function('provider#node#Require'))]])
    ok, channel = pcall(vim.fn["remote#host#Require"], "node")
  end
  if not ok or channel == 0 then
    log.add(tostring(channel))
    return nil, 'host = "rplugin": the Node provider did not start; run "npm install -g neovim", or use host = "job"'
  end
  local method = path .. ":function:PlayerOneHost"
  return {
    send = function(...)
      -- A job tells us when it ends. The provider is only found to be gone.
      if not pcall(vim.rpcnotify, channel, method, { ... }) then
        on_exit()
      end
    end,
    kill = function()
      pcall(vim.rpcnotify, channel, method, { "quit", 0 })
    end,
  }
end

return M
