--- The coding agents that have hooks, from agents.json, which the installer in src/hooks/ reads too.
local ROOT = require("player-one.base.path").ROOT
local getenv = require("player-one.base.compat").getenv
local uv = require("player-one.base.compat").uv

local M = {}

local OUR_HOOK = "player-one/hook.lua"

---@class PlayerOne.Agent
---@field name string
---@field folder { variable: string, default: string } the default is relative to the home folder
---@field file string its settings, in that folder
---@field events string[]

---@return table<string, PlayerOne.Agent> agents by their commands
function M.all()
  return vim.json.decode(table.concat(vim.fn.readfile(ROOT .. "/lua/player-one/features/alerts/agents.json")))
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

---@param file string
---@return string text empty if there is no such file
local function read(file)
  local ok, lines = pcall(vim.fn.readfile, file)
  return ok and table.concat(lines) or ""
end

---@param agent PlayerOne.Agent
---@return boolean
function M.is_set_up(agent)
  return read(M.file_of(agent)):find(OUR_HOOK, 1, true) ~= nil
end

--- Whether the user or the project has a hook besides ours for one of Codex's events.
---@param agent PlayerOne.Agent
---@param event string
---@param project string
---@return boolean
function M.has_other_hook(agent, event, project)
  for _, folder in ipairs({ vim.fn.fnamemodify(M.file_of(agent), ":h"), project .. "/" .. agent.folder.default }) do
    local ok, settings = pcall(vim.json.decode, read(folder .. "/" .. agent.file))
    for _, group in ipairs(ok and vim.tbl_get(settings, "hooks", event) or {}) do
      if #group.hooks > 1 or not vim.inspect(group):find(OUR_HOOK, 1, true) then
        return true
      end
    end
    if read(folder .. "/config.toml"):find("[[hooks." .. event, 1, true) then
      return true
    end
  end
  return false
end

return M
