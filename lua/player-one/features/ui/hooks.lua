--- `:PlayerOne hooks`: runs the command line's installer, or on a server that has none, shows what to paste.
local agents = require("player-one.features.alerts.agents")
local command_line = require("player-one.features.command_line")
local node = require("player-one.host.node")
local report = require("player-one.base.report")
local shared_files = require("player-one.base.shared_files")
local supervisor = require("player-one.host.supervisor")
local text = require("player-one.features.ui.text")

local M = {}

local ACTIONS = { "install", "uninstall" }

---@param lead string
---@return string[]
function M.complete(lead)
  local action = lead:match("^%a+%s+")
  if not action then
    return ACTIONS
  end
  return vim.tbl_map(function(command)
    return action .. command
  end, agents.commands())
end

---@param command string
---@return string[]
local function lines_to_paste(command)
  local agent, launcher = agents.all()[command], vim.fn.fnamemodify(shared_files.path("hook.lua"), ":~")
  local hook = ([[nvim --clean --headless -u \"%s\" +q %s]]):format(launcher, command)
  local events = vim.tbl_map(function(event)
    return ('  "%s": [{ "hooks": [{ "type": "command", "command": "%s" }] }]'):format(event, hook)
  end, agent.events)
  local block = ('%s: add this to %s\n{ "hooks": {\n%s\n} }\n'):format(
    agent.name,
    agents.file_of(agent),
    table.concat(events, ",\n")
  )
  return vim.split(block, "\n")
end

---@param line string an action and an agent, both optional
function M.run(line)
  local words = vim.split(line, "%s+", { trimempty = true })
  if not vim.tbl_contains(ACTIONS, words[1]) then
    table.insert(words, 1, "install")
  end
  local action, command = words[1], words[2]
  if command and not agents.all()[command] then
    local known = vim.list_extend(agents.commands(), ACTIONS)
    report.error(report.expected("hooks", "install, uninstall or an agent", command) .. report.suggest(command, known))
  elseif supervisor.has_build() and not node.problem() then
    command_line.start({ "hooks", unpack(words) }, report.error, report.info)
  elseif supervisor.status() == "building" then
    report.info("the sound host is being built; try again when that is done")
  elseif action == "uninstall" then
    report.info("remove the hooks that name player-one/hook.lua from each agent's settings")
  else
    local lines = {}
    for _, each in ipairs(command and { command } or agents.commands()) do
      vim.list_extend(lines, lines_to_paste(each))
    end
    text.show_in_split(lines)
  end
end

return M
