--- The coding agents that have hooks, from agents.json, which the installer in src/hooks/ reads too.
local ROOT = require("player-one.base.path").ROOT
local files = require("player-one.base.files")
local getenv = require("player-one.base.compat").getenv
local uv = require("player-one.base.compat").uv

local M = {}

---@class PlayerOne.Agent
---@field name string
---@field folder { variable: string, default: string } the default is relative to the home folder
---@field file string its settings, in that folder
---@field events string[]

---@param file string
---@return string text empty if there is no such file
local function read(file)
  return files.read(file) or ""
end

---@return table<string, PlayerOne.Agent> agents by their commands
function M.all()
  return vim.json.decode(read(ROOT .. "/lua/player-one/features/alerts/agents.json"))
end

---@return string[]
function M.commands()
  local commands = vim.tbl_keys(M.all())
  table.sort(commands)
  return commands
end

---@param agent PlayerOne.Agent
---@return string
function M.file_of(agent)
  local folder = getenv(agent.folder.variable) or (uv.os_homedir() .. "/" .. agent.folder.default)
  return vim.fn.simplify(folder .. "/" .. agent.file)
end

---@param agent PlayerOne.Agent
---@return boolean
function M.is_set_up(agent)
  return read(M.file_of(agent)):find("player-one/hook.lua", 1, true) ~= nil
end

return M
