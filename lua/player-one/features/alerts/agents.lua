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
---@field second_file? string another file in that folder, which may hold the user's own hooks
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

--- Throws unless the text is JSON with hooks for the event. The pasted script `player-one-hook` counts as ours.
---@param text string
---@param event string
---@return boolean
local function lists_other_hook(text, event)
  for _, group in ipairs(vim.json.decode(text).hooks[event]) do
    for _, hook in ipairs(group.hooks) do
      if not tostring(hook.command):find("player%-one[/-]hook") then
        return true
      end
    end
  end
  return false
end

--- Whether the user or the project has a hook besides ours for an event.
---@param agent PlayerOne.Agent
---@param event string
---@param project string
---@return boolean
function M.has_other_hook(agent, event, project)
  for _, folder in ipairs({ vim.fn.fnamemodify(M.file_of(agent), ":h"), project .. "/" .. agent.folder.default }) do
    for _, name in ipairs({ agent.file, agent.second_file }) do
      local text = read(folder .. "/" .. name)
      local is_json, has_other = pcall(lists_other_hook, text, event)
      if (is_json and has_other) or text:find("[[hooks." .. event, 1, true) then
        return true
      end
    end
  end
  return false
end

return M
